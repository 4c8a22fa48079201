"""A small web service that only the holders of SIMs can use. Quintet decides each request.

usage: QUINTET_TOKEN=qt_... python3 service.py [PORT [QUINTET_URL]]
"""

import json
import os
import sys
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.error import HTTPError
from urllib.request import Request, urlopen

PORT = int(sys.argv[1]) if len(sys.argv) > 1 else 8080
QUINTET = sys.argv[2] if len(sys.argv) > 2 else "http://127.0.0.1:8700"
TOKEN = {"X-API-Key": os.environ["QUINTET_TOKEN"]}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        call = {
            "realm": "www.example.org",
            "algorithm": "AKAv2-MD5",
            "method": self.command,
            "uri": self.path,
            "authorization": self.headers.get("Authorization", ""),
            "source": self.client_address[0],
        }
        request = Request(f"{QUINTET}/v1/digest/authenticate", json.dumps(call).encode(), TOKEN)
        try:
            with urlopen(request, timeout=5) as answer:
                verdict = json.load(answer)
        except OSError as fault:  # There is no verdict, so nobody is let in.
            return self.reply(429 if isinstance(fault, HTTPError) and fault.code == 429 else 503)

        if verdict["result"] == "challenge":
            self.reply(401, {"WWW-Authenticate": verdict["www_authenticate"]})
        elif verdict["result"] == "ok":
            proof = {"Authentication-Info": verdict["authentication_info"]}
            self.reply(200, proof, f"Welcome, {verdict['imsi']}\n")
        else:
            self.reply(403)

    def reply(self, status: int, headers: dict[str, str] | None = None, text: str = "") -> None:
        self.send_response(status)
        for name, value in {"Content-Length": str(len(text)), **(headers or {})}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(text.encode())


ThreadingHTTPServer(("127.0.0.1", PORT), Handler).serve_forever()
