"""Starts third-party programs for the length of one test."""

import os
import signal
import socket
import subprocess
from contextlib import contextmanager

from harness import IMSI, environment, run, wait_for
from osmocom import OPC, K


def card(*words, k=K, opc=OPC):
    return run("card", *words, "--imsi", IMSI, env={"QUINTET_K": k, "QUINTET_OPC": opc})


def free_port(kind: socket.SocketKind = socket.SOCK_STREAM) -> int:
    with socket.socket(type=kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def started(command, log_file, is_ready, env=None, folder=None):
    with log_file.open("wb") as log:
        process = subprocess.Popen(
            list(map(str, command)),
            env=environment(env),
            cwd=folder,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )

    def ready():
        assert process.poll() is None, log_file.read_text()
        return is_ready()

    try:
        wait_for(ready)
        yield process
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)  # This kills its worker processes too.
        process.wait()
        print(log_file.read_text(errors="replace"))  # pytest shows it if the test fails
