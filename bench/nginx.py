"""The baseline for HTTP: one nginx process that answers 260 fixed bytes."""

import socket
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from harness import wait_for
from load import ON_SERVER_CORE

CONFIGURATION = """
daemon off;
master_process off;
pid nginx.pid;
events {{ worker_connections 1024; }}
http {{
  access_log off;
  keepalive_requests 1000000000;
  client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .;
  uwsgi_temp_path .; scgi_temp_path .;
  server {{
    listen 127.0.0.1:{port};
    default_type application/json;
    return 200 "{body}";
  }}
}}
"""


@contextmanager
def fixed_answer(directory: Path) -> Iterator[tuple[str, int]]:
    """Starts nginx, and yields its URL and its process id."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    directory.mkdir(exist_ok=True)
    body = "x" * 258 + "}\\n"  # flood_load knows the end of an answer by these two characters.
    (directory / "nginx.conf").write_text(CONFIGURATION.format(port=port, body=body))
    command = ["/usr/sbin/nginx", "-p", str(directory), "-c", "nginx.conf", "-e", "stderr"]
    with subprocess.Popen([*ON_SERVER_CORE, *command]) as process:
        try:
            wait_for((directory / "nginx.pid").exists)
            yield f"http://127.0.0.1:{port}", process.pid
        finally:
            process.terminate()
