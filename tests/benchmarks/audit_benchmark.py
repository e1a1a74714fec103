"""All single cuts of Kdl with 1,000 circuits, beside the same dry runs on a daemon.

    PYTHONPATH=tests build/venv/bin/python tests/benchmarks/audit_benchmark.py [one-way] [mixed]

It uses the release build in build/bin and needs BANDWAY_CORPUS. It exits with 1 if the audit takes
more than two thirds of the daemon's time, or if any cut has another outcome.
"""

import json
import os
import random
import resource
import statistics
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from daemon_benchmark import run, timed
from support.api import SERVICE, pb
from support.dry_runs import dry_run_of, outcome_of, outcomes_in
from support.tool import Tool

CIRCUITS = 1000
REQUIRED = 2 / 3
IN_FLIGHT = 4  # So that the daemon never waits for its client.
# The rounds, and the kinds of circuit that are asked for in turn.
CASES = {
    "one-way": (3, [{}]),
    "mixed": (1, [{}] * 8 + [{"symmetric": True}, {"protection": "PROTECTION_LINK"}]),
}


def fill(daemon, kinds):
    nodes = [node.name for node in daemon.snapshot().network.nodes]
    dice = random.Random(1)
    placed = asked = 0
    while placed < CIRCUITS:
        terms = kinds[asked % len(kinds)] | {"priority": asked % 3}
        placed += bool(daemon.compute(*dice.sample(nodes, 2), **terms).lightpaths)
        asked += 1


def ask_daemon(daemon, requests):
    """The replies, undecoded."""
    call = daemon.channel.unary_unary(f"/{SERVICE.full_name}/SetLinkState")
    with ThreadPoolExecutor(IN_FLIGHT) as pool:
        return list(pool.map(call, requests))


def run_audit(tool, *flags):
    """What it prints, however long that takes."""
    process = tool.start(*flags)
    output, errors = process.communicate()
    assert process.returncode == 0, errors
    return output


def cpu_of_children():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def spread(ratios):
    return f"{statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"


def contest(case, folder, start):
    rounds, kinds = CASES[case]
    daemon = start("--network", Path(os.environ["BANDWAY_CORPUS"]) / "zoo/Kdl.gml")
    fill(daemon, kinds)
    audit = Tool("audit", daemon.target)
    network = daemon.snapshot().network  # It has no risk groups.
    cuts = [("link", it.name) for it in network.links] + [("node", it.name) for it in network.nodes]
    requests = [dry_run_of(cut).SerializeToString() for cut in cuts]

    def daemon_cpu():
        return daemon.metrics()["process_cpu_seconds_total"]

    def measure(call, cpu):
        before = cpu()
        result, seconds = timed(call)
        return result, (seconds, cpu() - before)

    baseline, figures, outputs = [], {"all cores": [], "one thread": []}, set()
    for _ in range(rounds):
        replies, figure = measure(partial(ask_daemon, daemon, requests), daemon_cpu)
        baseline.append(figure)
        for title, flags in (("all cores", ()), ("one thread", ("--threads", 1))):
            call = partial(run_audit, audit, "--only", "cuts", "--json", *flags)
            output, figure = measure(call, cpu_of_children)
            figures[title].append(figure)
            outputs.add(output)

    told = [outcome_of(pb.SetLinkStateResponse.FromString(reply)) for reply in replies]
    (outcomes,) = (outcomes_in(json.loads(output)) for output in outputs)
    differing = sum(outcomes[cut] != outcome for cut, outcome in zip(cuts, told, strict=True))
    hits = sum(map(len, told))
    print(f"{case}: {len(requests):,} cuts hit {hits:,} circuits; {differing} outcomes differ")
    seconds, cpu = map(statistics.median, zip(*baseline, strict=True))
    print(f"  the daemon  {seconds:6.2f} s, {cpu:6.2f} s of CPU")
    ratios = {}
    for title, runs in figures.items():
        seconds, cpu = map(statistics.median, zip(*runs, strict=True))
        ratios[title], of_cpu = (
            [ours[i] / theirs[i] for ours, theirs in zip(runs, baseline, strict=True)]
            for i in (0, 1)
        )
        print(f"  {title:<12}{seconds:6.2f} s, {cpu:6.2f} s of CPU: ", end="")
        print(f"{spread(ratios[title])} of the time, {spread(of_cpu)} of the CPU")
    holds = statistics.median(ratios["all cores"]) <= REQUIRED
    print(f"  required on all cores: {REQUIRED:.2f}{'' if holds else ': MISSED'}", flush=True)
    return holds and not differing


if __name__ == "__main__":
    if "BANDWAY_CORPUS" not in os.environ:
        print("BANDWAY_CORPUS is not set, so there is no Kdl to cut.")
        sys.exit(0)
    verdicts = [run(partial(contest, case)) for case in sys.argv[1:] or CASES]
    sys.exit(0 if all(verdicts) else 1)
