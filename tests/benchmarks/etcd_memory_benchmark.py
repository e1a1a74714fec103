"""The memory of an etcd member under full batches, with and without --snapshot-count.

    PYTHONPATH=tests build/venv/bin/python tests/benchmarks/etcd_memory_benchmark.py [COMMITS]

It uses the release build in build/bin. Every member holds the same log, so one is enough.
"""

import re
import sys
import tempfile
from pathlib import Path
from subprocess import Popen

from support.daemon import Daemon
from support.etcd import Cluster
from support.replicas import leader_of, metric
from support.tool import Tool

COMPACTION = ("--auto-compaction-mode=periodic", "--auto-compaction-retention=1m")
BATCH = 64
STEPS = 5


def mebibytes(process: Popen[bytes], field: str) -> int:
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(re.search(rf"{field}:\s*(\d+)", status)[1]) >> 10


def measure(folder: Path, commits: int, *flags: str) -> None:
    print(" ".join(flags) or "By default:")
    with Cluster(folder, *COMPACTION, *flags, size=1) as etcd:
        store = ("--etcd", etcd.start().targets)
        daemon = Daemon("--network", "europe85", *store, log=folder / "log")
        load = Tool("load", leader_of(daemon).target)
        shape = ("--traffic", "zipf", "--erlangs", 500, "--concurrency", 1, "--batch", BATCH)
        try:
            for step in range(1, STEPS + 1):
                goal = commits * step / STEPS
                while (made := metric(daemon, "bandway_commit_operations_count")) < goal:
                    load.run(*shape, "--seconds", 2, "--release-at-end")
                member = etcd.members[0].process
                print(
                    f"  {made:,.0f} commits: {mebibytes(member, 'RssAnon'):,} MiB of its own, "
                    f"and {mebibytes(member, 'RssFile'):,} of mapped files",
                    flush=True,
                )
        finally:
            daemon.stop()


def main(commits: int = 15_000) -> None:
    for flags in (["--snapshot-count=1000"], []):
        with tempfile.TemporaryDirectory() as folder:
            measure(Path(folder), commits, *flags)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
