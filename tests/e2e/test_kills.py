"""Kills the server again and again, while one card's vectors go out on every interface."""

import itertools
import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from diameter import PLMN, vectors_in
from digest_calls import Registrar
from gsup import quintet_in
from harness import IMSI, LONG_FORM, imsi, wait_for
from lab import eap_quintet
from osmocom import OPC, K
from phone import Phone
from sbi import NETWORK


def fetchers(lab, tokens, card):
    """Returns functions that each fetch vectors as their own client.

    Each function returns the first and the last SQN of one answer.
    """
    single, bulk, digest = map(lab.connect, tokens)
    mme, scscf, msc, hostapd = lab.diameter("mme"), lab.diameter("scscf"), lab.gsup(), lab.eap()
    aaa, core = lab.diameter("aaa"), lab.sbi()
    hostapd.settimeout(0.02)  # a datagram socket does not tell of its peer's death

    def ends(vectors, network=b""):
        return card.sqn(vectors[0], network), card.sqn(vectors[-1], network)

    def eap():
        # A slow server lets the socket's queue fill up, and then sending times out too.
        with suppress(TimeoutError):
            hostapd.send(f"AKA-REQ-AUTH {IMSI}".encode())
            return ends([eap_quintet(hostapd.recv(999))])

    return [
        lambda: ends(single.vectors()),
        lambda: ends(bulk.bulk([{"imsi": IMSI, "count": 256}])[0]["vectors"]),
        lambda: (Phone().sqn(Registrar(digest).challenge()),) * 2,
        lambda: ends(vectors_in(mme.air(count=5)), PLMN),
        lambda: ends(vectors_in(scscf.mar(count=3))),
        lambda: ends([quintet_in(each) for each in msc.vectors()]),
        lambda: ends(vectors_in(aaa.swx_mar(count=2))),
        lambda: ends([core.vector()], NETWORK.encode()),
        eap,
    ]


def until_killed(lab, seconds, jobs, warm):
    """Repeats the jobs, kills the server after `seconds`, and returns each job's results.

    If `warm`, the time starts once every job has had an answer.
    """
    killed, returned = threading.Event(), [[] for _ in jobs]

    def repeat(job, results):
        try:
            while not killed.is_set():
                results += filter(None, [job()])
        except Exception:
            if not killed.is_set():
                raise

    with ThreadPoolExecutor(len(jobs)) as pool:
        running = pool.map(repeat, jobs, returned)
        try:
            wait_for(lambda: not warm or all(returned))
            time.sleep(seconds)
        finally:
            killed.set()
            lab.kill()
            list(running)  # This re-raises any exception from a job.
    lab.close_peers()
    return returned


def test_no_seq_repeats_no_change_is_lost_and_the_card_never_resynchronises(unstarted_lab, card):
    lab, rng = unstarted_lab.start(), random.Random(1)
    tokens = [lab.client(name).token for name in ("single", "bulk", "digest")]
    numbers = itertools.count(100)
    issued, created = [[] for _ in range(9)], []

    def provision():
        who = imsi(next(numbers))
        lab.admin.create([{"imsi": who, "k": K, "opc": OPC}])
        return who

    for kill in range(1000 if LONG_FORM else 15):
        jobs = [provision, *fetchers(lab, tokens, card)]
        new, *answers = until_killed(lab, rng.uniform(0.02, 0.15), jobs, warm=kill % 3 == 0)
        created += new
        for earlier, spans in zip(issued, answers):
            assert all(card.accepts_sqn(sqn) for span in spans for sqn in sorted(set(span)))
            earlier += spans
        if kill % 5 == 0:  # Sometimes kill the server during its recovery too.
            soon = ["timeout", "--foreground", "-sKILL", str(rng.uniform(0.01, 0.08))]
            lab.offline("serve", "--listen", "127.0.0.1:0", prefix=soon)
        lab.log_file.unlink()
        lab.start()

    seqs = sorted((first >> 5, last >> 5) for spans in issued for first, last in spans)
    assert all(earlier[1] < later[0] for earlier, later in zip(seqs, seqs[1:]))
    assert all(issued) and created and all(map(lab.admin.show, created))
    print(f"{sum(last - first + 1 for first, last in seqs)} vectors, {len(created)} subscribers")
