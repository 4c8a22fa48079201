"""Several servers on one database, and a load on them that records what they answer."""

import http.client
import itertools
import random
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

from harness import imsi, wait_for
from lab import Lab
from osmocom import OPC, Card, K

HOT = [imsi(100 + i) for i in range(8)]


class Node(Lab):
    def start(self, *flags, **options):
        self.log_file.parent.mkdir(exist_ok=True)
        return super().start("--master-key-file", self.key_file, *flags, **options)

    @property
    def key_file(self):
        return self.data.parents[1] / "master.key"

    def is_ready(self):
        return self.connect()("GET", "/readyz").status == 200


@contextmanager
def two_nodes(folder, store, *flags):
    nodes = [Node(folder / name, store) for name in "ab"]
    try:
        # The nodes start at the same time, perhaps on an empty database.
        with ThreadPoolExecutor() as pool:
            list(pool.map(lambda node: node.start(*flags), nodes))
        yield nodes
    finally:
        for node in nodes:
            node.close_peers()
            node.kill()


def hosts_url(database, *instances):
    hosts = ",".join(f"127.0.0.1:{each.port}" for each in instances)
    return f"postgresql://quintet@{hosts}/{database}"


class Load:
    """Within its `with` block, asks each node for overlapping batches and adds subscribers."""

    def __init__(self, nodes):
        self.nodes, self.issued, self.created = nodes, [], []
        self.served = {node: 0 for node in nodes}
        self.numbers = itertools.count(1000)
        nodes[0].admin.create([{"imsi": who, "k": K, "opc": OPC} for who in HOT])

    def __enter__(self):
        self.pool, self.is_over = ThreadPoolExecutor(8), False
        works = itertools.product(self.nodes, [self.fetch] * 3 + [self.provision])
        self.jobs = [self.pool.submit(self.repeat, i, *each) for i, each in enumerate(works)]
        return self.wait_for_progress()

    def __exit__(self, *_):
        self.is_over = True
        for job in self.jobs:
            job.result()

    def wait_for_progress(self):
        goal = {node: count + 30 for node, count in self.served.items()}
        created = len(self.created) + 3
        wait_for(
            lambda: all(self.served[n] > goal[n] for n in goal) and len(self.created) > created
        )
        return self

    def repeat(self, seed, node, work):
        rng = random.Random(seed)
        while not self.is_over:
            api = node.connect(node.token)
            with suppress(OSError, http.client.HTTPException):
                while not self.is_over and (answer := work(node, api, rng)).status < 300:
                    pass
                assert self.is_over or answer.status == 503, answer.text
            time.sleep(0.02)

    def fetch(self, node, api, rng):
        requests = [{"imsi": who, "count": rng.choice([1, 3])} for who in rng.sample(HOT, 4)]
        asked = time.monotonic()
        answer = api("POST", "/v1/vectors", {"requests": requests})
        if answer.status == 200:
            for result in answer.json["results"]:
                self.issued.append((result["imsi"], asked, time.monotonic(), result["vectors"]))
            self.served[node] += 1
        return answer

    def provision(self, _node, api, _rng):
        who = imsi(next(self.numbers))
        answer = api("PUT", f"/v1/subscribers/{who}", {"k": K, "opc": OPC})
        if answer.status == 201:
            self.created.append(who)
        return answer

    def assert_seqs_rise(self):
        """Asserts that no SEQ repeats, and that each is above all received before its request."""
        card = Card()
        for who in HOT:
            seqs = sorted(
                (card.seq(vector), asked, answered)
                for owner, asked, answered, vectors in self.issued
                for vector in vectors * (owner == who)
            )
            assert len({seq for seq, _, _ in seqs}) == len(seqs) > 0
            latest_asked = itertools.accumulate((asked for _, asked, _ in seqs), max)
            assert all(asked < each[2] for asked, each in zip(latest_asked, seqs))

    def lost(self):
        page = self.nodes[0].connect(self.nodes[0].token)("GET", "/v1/subscribers?limit=10000")
        assert page.expect(200)["next"] is None
        return set(self.created) - {each["imsi"] for each in page.json["subscribers"]}


class TcpRelay:
    """A TCP relay to PostgreSQL, which can lose a commit's answer or go silent."""

    def __init__(self, port):
        self.target, self.sockets = port, []
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]
        # If this is set, the next answer that contains these bytes is cut short, and its connection
        # is closed.
        self.cut_at = None
        self.is_silent = False
        # If this is set, the relay goes silent after the next request that contains these bytes,
        # but holds back its end.
        self.silent_after = None
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self):
        with suppress(OSError):
            while True:
                near = self.listener.accept()[0]
                far = socket.create_connection(("127.0.0.1", self.target))
                self.sockets += [near, far]
                for ends in [(near, far, False), (far, near, True)]:
                    ends[1].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=self.copy, args=ends, daemon=True).start()

    def copy(self, source, sink, is_answer):
        with suppress(OSError):
            while data := source.recv(1 << 16):
                if is_answer and (marker := self.cut_at) and marker in data:
                    self.cut_at = None
                    # Drop the final ReadyForQuery message, which would confirm the commit.
                    sink.sendall(data[:-6])
                    break
                if not is_answer and (marker := self.silent_after) and marker in data:
                    self.silent_after, self.is_silent = None, True
                    sink.sendall(data[:-5])  # These five bytes are the Sync message.
                if not self.is_silent:
                    sink.sendall(data)
        self.shut(source, sink)

    @staticmethod
    def shut(*sockets):
        for each in sockets:
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.shut(self.listener, *self.sockets)
