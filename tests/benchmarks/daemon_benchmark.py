"""The daemon's restart time and memory, beside baselines of the same run.

    PYTHONPATH=tests build/venv/bin/python tests/benchmarks/daemon_benchmark.py [restart] [overload]

It uses the release build in build/bin, and exits with 1 if a target is missed.
"""

import json
import re
import signal
import statistics
import sys
import tempfile
import time
from pathlib import Path

from support.daemon import Daemon
from support.tool import Tool

LIGHTPATHS = 100_000
KIB, MIB = 1 << 10, 1 << 20


def write_torus(folder, side, wavelengths):
    """A square grid whose edges wrap around."""

    def name(row, column):
        return f"r{row % side}c{column % side}"

    places = [(row, column) for row in range(side) for column in range(side)]
    ends = [(name(r, c), b) for r, c in places for b in (name(r + 1, c), name(r, c + 1))]
    network = {
        "wavelengths": wavelengths,
        "nodes": [{"name": name(*place)} for place in places],
        "links": [{"name": f"{a}-{b}", "a": a, "b": b} for a, b in ends],
    }
    (folder / "torus.json").write_text(json.dumps(network))
    return folder / "torus.json"


def memory(daemon, field="VmRSS"):
    status = Path(f"/proc/{daemon.process.pid}/status").read_text()
    return int(re.search(rf"{field}:\s*(\d+) kB", status)[1]) * KIB


def timed(call):
    started = time.monotonic()
    return call(), time.monotonic() - started


def restart(folder, start):
    """After SIGKILL, with a request id remembered for every lightpath."""
    network = write_torus(folder, 20, wavelengths=1024)

    def measure():
        runs = []
        for _ in range(5):
            daemon, seconds = timed(start)
            runs.append((seconds, daemon.metrics()["process_cpu_seconds_total"], memory(daemon)))
            daemon.stop(signal.SIGKILL)
        return [statistics.median(column) for column in zip(*runs, strict=True)]

    start("--network", network).stop()
    empty_seconds, empty_cpu, empty_memory = measure()
    daemon = start()
    while missing := LIGHTPATHS - daemon.status().totals.lightpaths:
        flags = ("--traffic", "uniform", "--requests", missing, "--seed", missing)
        Tool("load", daemon.target).run(*flags, "--batch", 128, "--concurrency", 4)
    hops, filled_memory = daemon.status().totals.hops, memory(daemon)
    daemon.stop(signal.SIGKILL)
    disk = sum(path.stat().st_size for path in (folder / "state").iterdir())
    seconds, cpu, full_memory = measure()

    each = [(figure - empty_memory) / LIGHTPATHS for figure in (filled_memory, full_memory)]
    print(
        f"{LIGHTPATHS:,} lightpaths of {hops / LIGHTPATHS:.1f} hops, {disk / MIB:.0f} MiB on disk"
    )
    print(f"  restart      {seconds:.2f} s ({cpu:.2f} s of CPU); the target is 2 s")
    print(f"  empty store  {empty_seconds:.2f} s ({empty_cpu:.2f} s of CPU)")
    print(f"  memory each  {each[0]:.0f} B as placed, {each[1]:.0f} B after the restart; ", end="")
    print(f"the target is 2,048 B, beyond the empty daemon's {empty_memory / MIB:.0f} MiB")
    return seconds <= 2 and max(each) <= 2 * KIB


def overload(folder, start):
    """Churn is offered at ten times the rate that the daemon was just seen to serve.

    Refused releases come late, so the network has few wavelengths: the state cannot grow far. It
    is large, and the policy the slower one, or no load generator could offer so much.
    """
    network = write_torus(folder, 60, wavelengths=8)
    daemon = start("--network", network, "--policy", "balanced", "--request-id-limit", 1000)
    load = Tool("load", daemon.target)
    churn = ("--traffic", "uniform", "--erlangs", 500, "--batch", 64, "--release-at-end")
    capacity = load.json(*churn, "--seconds", 5, "--concurrency", 8)["requests_per_second"]

    def watch(factor, seconds):
        paced = ("--rate", factor * capacity, "--seconds", seconds, "--concurrency", 2048)
        process = load.start(*churn, *paced, "--timeout", 60, "--json")
        samples, slowest, started = ([], [], []), 0, time.monotonic()
        while (elapsed := time.monotonic() - started) < seconds:
            samples[int(3 * elapsed / seconds)].append(memory(daemon) / MIB)
            health, waited = timed(daemon.health)
            assert health == "SERVING"
            slowest = max(slowest, waited, timed(daemon.metrics_text)[1])
            time.sleep(0.5)
        report = json.loads(process.communicate()[0])
        thirds = [statistics.median(third) for third in samples]
        offered = report["requests"] / seconds / capacity
        print(f"  offered {offered:.1f} times that: errors {report['errors_by_code']}")
        print(f"    memory by thirds of the run: {', '.join(f'{it:.0f}' for it in thirds)} MiB")
        print(f"    slowest health check or scrape: {slowest:.2f} s")
        return offered, list(report["errors_by_code"]), thirds

    print(f"The daemon serves {capacity:,.0f} requests a second, and their releases")
    watch(0.5, 9)
    offered, errors, thirds = watch(10, 45)
    return offered > 9 and errors == ["RESOURCE_EXHAUSTED"] and thirds[2] < 1.1 * thirds[1]


def run(benchmark):
    with tempfile.TemporaryDirectory() as name:
        folder, daemons = Path(name), []

        def start(*flags):
            daemons.append(Daemon(*flags, "--data-dir", folder / "state", log=folder / "log"))
            return daemons[-1]

        try:
            return benchmark(folder, start)
        finally:
            for daemon in daemons:
                daemon.stop(signal.SIGKILL)


if __name__ == "__main__":
    benchmarks = {"restart": restart, "overload": overload}
    verdicts = [run(benchmarks[name]) for name in sys.argv[1:] or benchmarks]
    sys.exit(0 if all(verdicts) else 1)
