"""The durable daemon under Zipf churn, beside health checks on the same daemon, and how it grows.

    PYTHONPATH=tests build/venv/bin/python tests/benchmarks/service_benchmark.py [PART...]

The parts are rates, disturbance, planning, growth and endurance. It uses the release build in
build/bin, and exits with 1 if a required figure is missed.
"""

import os
import signal
import statistics
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

from daemon_benchmark import LIGHTPATHS, MIB, memory, run, timed, write_torus
from support.tool import Tool

ROUNDS = 9
CHURN = ("--traffic", "zipf", "--erlangs", 400, "--release-at-end")
BATCHES = (*CHURN, "--batch", 64, "--concurrency", 8)


def report(title, pairs, unit, required, goal):
    """Prints the median of figure / baseline with its spread, and says whether it is enough."""
    ratios = sorted(figure / baseline for figure, baseline in pairs)
    figure, baseline = (statistics.median(column) for column in zip(*pairs, strict=True))
    ratio = statistics.median(ratios)
    holds = ratio >= required if goal > required else ratio <= required
    print(
        f"  {title:<34}{figure:>9,.0f} against {baseline:>7,.0f} {unit:<7}{ratio:6.2f} times "
        f"({ratios[0]:.2f} to {ratios[-1]:.2f}); required {required}, goal {goal}"
        f"{'' if holds else ': MISSED'}",
        flush=True,
    )
    return holds


def sync_microseconds(folder):
    """One block overwritten and synced, as at the end of a commit."""
    descriptor = os.open(folder / "sync", os.O_WRONLY | os.O_CREAT)
    times = []
    for _ in range(300):
        started = time.perf_counter()
        os.pwrite(descriptor, os.urandom(4096), 0)
        os.fdatasync(descriptor)
        times.append(time.perf_counter() - started)
    os.close(descriptor)
    return 1e6 * statistics.median(times)


def rates(folder, start):
    daemon = start("--network", "europe85")
    idle = memory(daemon) / 1e6
    print(f"europe85: the idle daemon takes {idle:.0f} MB, and must stay under 50")
    load = Tool("load", daemon.target)

    def measure(*flags):
        return load.json(*flags, "--seconds", 2)

    measure(*BATCHES)  # A new write-ahead log grows with each commit, which makes syncs slower.
    single, batched, alone = [], [], []
    for _ in range(ROUNDS):
        floor = measure("--ping", "--concurrency", 64)["requests_per_second"]
        single.append((measure(*CHURN, "--concurrency", 64)["operations_per_second"], floor))
        batched.append((measure(*BATCHES)["operations_per_second"], floor))
        least = 1e3 * measure("--ping")["latency"]["p50_ms"] + sync_microseconds(folder)
        alone.append((1e3 * measure(*CHURN)["latency"]["p50_ms"], least))
    return all(
        [
            idle < 50,
            report("single calls, 64 in flight", single, "op/s", 0.5, 0.8),
            report("batches of 64", batched, "op/s", 3, 10),
            report("median latency, one in flight", alone, "us", 1.5, 1.1),
        ]
    )


def fill(daemon, lightpaths):
    while missing := lightpaths - daemon.status().totals.lightpaths:
        flags = ("--traffic", "uniform", "--requests", missing, "--seed", missing)
        Tool("load", daemon.target).run(*flags, "--batch", 128, "--concurrency", 4)


def p99_with_and_without(daemon, chore, traffic):
    """In microseconds, for each round: while `chore` runs back to back, and just before."""

    def p99():
        paced = ("--rate", 500, "--concurrency", 64, "--seconds", 4)
        return 1e3 * Tool("load", daemon.target).json(*traffic, *paced)["latency"]["p99_ms"]

    def disturb(done):
        os.nice(19)  # This thread stands for clients on other machines.
        while not done.is_set():
            chore()

    pairs = []
    with ThreadPoolExecutor(1) as pool:
        for _ in range(ROUNDS):
            quiet, done = p99(), threading.Event()
            chores = pool.submit(disturb, done)
            try:
                pairs.append((p99(), quiet))
            finally:
                done.set()
            chores.result()
    return pairs


def disturbance(folder, start):
    daemon = start("--network", write_torus(folder, 20, wavelengths=1024))
    fill(daemon, LIGHTPATHS)
    print(f"{LIGHTPATHS:,} lightpaths, with 500 requests a second and their releases")
    method = daemon.channel.unary_stream("/bandway.v1.PathComputationService/Snapshot")

    def read():
        for _ in method(b""):
            pass
        daemon.metrics_text()

    pairs = p99_with_and_without(daemon, read, CHURN)
    return report("p99 under snapshots and scrapes", pairs, "us", 3, 1.5)


def planning(folder, start):
    daemon = start("--network", "europe85")
    decay = ("--traffic", "uniform", "--erlangs", 800, "--requests", 20_000)
    Tool("load", daemon.target).run(*decay, "--batch", 64)
    print(f"{daemon.status().totals.lightpaths} lightpaths after churn, with 500 requests a second")
    method = daemon.channel.unary_unary("/bandway.v1.PathComputationService/PlanMoves")
    seconds = []

    def plan():
        seconds.append(timed(lambda: method(b""))[1])

    beside = ("--traffic", "uniform", "--erlangs", 20, "--release-at-end")
    pairs = p99_with_and_without(daemon, plan, beside)
    print(f"  {len(seconds)} plans, of {statistics.median(seconds):.2f} s each")
    return report("p99 while moves are planned", pairs, "us", 2, 1.2)


def growth(folder, start):
    print("Filling a torus: the solver's time, and the daemon's memory")
    shapes = [
        ("the baseline", 20, 100, 1_000),
        ("10 times the nodes", 63, 100, 1_000),
        ("10 times the wavelengths", 20, 1000, 1_000),
        ("and 10 times the lightpaths", 20, 1000, 10_000),
        ("and 10 times more", 20, 1000, 100_000),
    ]
    for title, side, wavelengths, lightpaths in shapes:
        daemon = start("--network", write_torus(folder, side, wavelengths))
        before = daemon.metrics()["bandway_solve_duration_seconds_sum"]
        fill(daemon, lightpaths)
        size = memory(daemon) / MIB
        each = 1e6 * (daemon.metrics()["bandway_solve_duration_seconds_sum"] - before) / lightpaths
        print(f"  {title:<30}{each:8.1f} us for each lightpath, {size:5.0f} MiB", flush=True)
        daemon.stop(signal.SIGKILL)
        for path in (folder / "state").iterdir():
            path.unlink()
    return True


def endurance(folder, start):
    daemon = start("--network", "europe85")
    print("Ten million operations on europe85")
    samples, operations = [], 0
    for millions in (2, 4, 6, 8, 10):
        while operations < millions * 1_000_000:
            done = Tool("load", daemon.target).json(*BATCHES, "--seconds", 10, "--seed", operations)
            operations += done["requests"] + done["releases"]
            os.truncate(daemon.log, 0)  # It would grow to over a gigabyte.
        size = memory(daemon) / MIB
        disk = sum(path.stat().st_size for path in (folder / "state").iterdir()) / MIB
        samples.append((size, disk))
        print(
            f"  after {operations:>10,}: {size:.0f} MiB of memory, {disk:.0f} MiB on disk",
            flush=True,
        )
    return all(last < 1.1 * early for early, last in zip(samples[0], samples[-1], strict=True))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (rates, disturbance, planning, growth, endurance)}
    verdicts = [run(parts[name]) for name in sys.argv[1:] or parts]
    sys.exit(0 if all(verdicts) else 1)
