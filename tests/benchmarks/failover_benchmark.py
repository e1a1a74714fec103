"""Two daemons on three etcd members: a soak of failovers, and throughput beside SQLite's.

    PYTHONPATH=tests build/venv/bin/python tests/benchmarks/failover_benchmark.py [FAILOVERS]

It uses the release build in build/bin. The ledger is audited after every failover.
"""

import contextlib
import itertools
import signal
import statistics
import sys
import tempfile
import time
from pathlib import Path

from support.daemon import Daemon, wait_until
from support.etcd import Cluster
from support.ledger import Ledger
from support.replicas import leader_of, wait_for_answers
from support.tool import Tool

NETWORK = ("--network", "europe85")
WITH_ETCD = "killed with etcd's leader"
ENDINGS = {"killed": signal.SIGKILL, "stopped": signal.SIGTERM, WITH_ETCD: signal.SIGKILL}
SHAPES = [(1, 1), (64, 1), (8, 64)]  # Calls in flight, and operations in each.
ROUNDS = 3


def soak(start, etcd, failovers):
    flags = (*NETWORK, "--wavelengths", 8, "--etcd", etcd.targets, "--etcd-prefix", "/soak")
    leader = leader_of(start(*flags))
    ledger = Ledger(leader)
    seconds = {ending: [] for ending in ENDINGS}
    for ending in itertools.islice(itertools.cycle(ENDINGS), failovers):
        standby = start(*flags)
        standby.wait_for_event("standing by")
        with ledger.traffic(leader):
            wait_for_answers(ledger, 500)
            doomed = [it for it in etcd.members if ending == WITH_ETCD and it.leads()]
            struck = time.monotonic()
            leader.process.send_signal(ENDINGS[ending])
            for member in doomed:
                member.kill()
            leader_of(standby).status()
            seconds[ending].append(time.monotonic() - struck)
            wait_until(lambda: not ledger.is_writing)
        leader.stop()
        etcd.start()
        ledger.audit(leader := standby)
    leader.stop()

    print(
        f"{ledger.answered:,} operations; {ledger.doubted} in doubt, {ledger.landed} of them made"
    )
    print("Seconds from the signal to the new leader's first answer:")
    for ending, times in seconds.items():
        spread = f"{min(times):.2f} to {max(times):.2f}"
        print(f"  {ending}, {len(times)} times: median {statistics.median(times):.2f}, {spread}")


def throughput(start, etcd, folder):
    stores = {"SQLite": ("--data-dir", folder / "state"), "etcd": ("--etcd", etcd.targets)}
    daemons = {name: leader_of(start(*NETWORK, *flags)) for name, flags in stores.items()}
    start(*NETWORK, *stores["etcd"]).wait_for_event("standing by")
    print(f"Operations a second, the median of {ROUNDS} runs in turn:")
    for concurrency, batch in SHAPES:
        flags = ("--traffic", "zipf", "--erlangs", 500, "--seconds", 3, "--release-at-end")
        flags += ("--concurrency", concurrency, "--batch", batch)
        rates = {name: [] for name in daemons}
        for _, (name, daemon) in itertools.product(range(ROUNDS), daemons.items()):
            rates[name].append(Tool("load", daemon.target).json(*flags)["operations_per_second"])
        sqlite, replicated = map(statistics.median, rates.values())
        print(
            f"  concurrency {concurrency}, batch {batch}: SQLite {sqlite:,.0f}, "
            f"etcd {replicated:,.0f}, ratio {replicated / sqlite:.2f}"
        )


def growth(start, etcd):
    daemon = leader_of(start(*NETWORK, "--etcd", etcd.targets, "--etcd-prefix", "/growth"))
    before = int(etcd.call("maintenance/status")["dbSizeInUse"])
    flags = ("--traffic", "zipf", "--erlangs", 500, "--requests", 10_000, "--concurrency", 8)
    report = Tool("load", daemon.target).json(*flags)
    grown = int(etcd.call("maintenance/status")["dbSizeInUse"]) - before
    each = grown / (report["requests"] + report["releases"])
    print(f"Until it compacts, etcd grows by {each:,.0f} bytes an operation.")
    daemon.stop()


def main(failovers=150):
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        etcd = stack.enter_context(Cluster(folder)).start()
        numbers = itertools.count()

        def start(*flags):
            daemon = Daemon(*flags, log=folder / f"{next(numbers)}.log")
            stack.callback(daemon.stop)
            return daemon

        if failovers:
            soak(start, etcd, failovers)
        growth(start, etcd)
        throughput(start, etcd, folder)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
