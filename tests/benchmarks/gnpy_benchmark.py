"""GNPy's own path requests on CORONET CONUS, beside the same requests to the durable daemon.

    PYTHONPATH=tests build/venv/bin/python tests/benchmarks/gnpy_benchmark.py

It uses the release build in build/bin, and exits with 1 if the required ratio is missed.
"""

import itertools
import json
import logging
import random
import statistics
import sys

from daemon_benchmark import run, timed
from gnpy.tools.json_io import requests_from_json
from gnpy.topology.request import (
    compute_path_dsjctn,
    compute_path_with_disjunction,
    correct_json_route_list,
)
from gnpy.topology.spectrum_assignment import build_oms_list, pth_assign_spectrum
from support.api import pb
from support.gnpy_peer import CONUS, EQUIPMENT, Peer, run_program

MODE = "Voyager mode 1"
ROUNDS, REQUESTS, REPEATS = 7, 64, 21
REQUIRED, GOAL = 1_000, 10_000


def ask_gnpy(peer, pairs):
    """The seconds that it takes on an empty network, and how many requests it places."""
    graph, equipment = peer.graph, peer.equipment
    spectrum = build_oms_list(graph, equipment)
    services = [peer.service(str(number), *pair, MODE) for number, pair in enumerate(pairs)]
    requests = correct_json_route_list(
        graph, requests_from_json({"path-request": services}, equipment)
    )

    def serve():
        paths = compute_path_dsjctn(graph, equipment, requests, [])
        _, ways_back, _ = compute_path_with_disjunction(graph, equipment, requests, paths)
        pth_assign_spectrum(paths, requests, spectrum, ways_back)

    _, seconds = timed(serve)
    return seconds, sum(request.blocking_reason is None for request in requests)


def in_one_batch(daemon, requests):
    batch = pb.BatchRequest(operations=[{"compute": request} for request in requests])
    return [result.compute for result in daemon.send("Batch", batch).results]


def one_by_one(daemon, requests):
    return [daemon.send("ComputeLightpath", request) for request in requests]


def ask_daemon(daemon, pairs, send):
    """The same. It is over so soon that the median of several tries is taken."""
    requests = [pb.ComputeLightpathRequest(source=a, destination=b, mode=MODE) for a, b in pairs]
    tries = []
    for _ in range(REPEATS):
        replies, seconds = timed(lambda: send(daemon, requests))
        assert all(reply.lightpaths or reply.HasField("blocked") for reply in replies)
        placed = [lightpath.id for reply in replies for lightpath in reply.lightpaths]
        daemon.release(*placed)
        tries.append(seconds)
    return statistics.median(tries), len(placed)


def compare(folder, start):
    run_program(CONUS, "--output", folder / "conus.json")
    native = json.loads((folder / "conus.json").read_text())
    peer, daemon = Peer(CONUS, EQUIPMENT, native), start("--network", folder / "conus.json")
    every_pair = list(itertools.permutations((node["name"] for node in native["nodes"]), 2))
    rounds = []
    for seed in range(ROUNDS):
        pairs = random.Random(seed).sample(every_pair, REQUESTS)
        ours = [ask_daemon(daemon, pairs, send) for send in (in_one_batch, one_by_one)]
        rounds.append([ask_gnpy(peer, pairs), *ours])

    theirs, batched, single = zip(*rounds, strict=True)

    def report(title, results):
        """Gives the median ratio to GNPy."""
        ratios = sorted(slow / fast for (slow, _), (fast, _) in zip(theirs, results, strict=True))
        each = 1e6 * statistics.median(seconds for seconds, _ in results) / REQUESTS
        line = f"  {title:<30}{each:>9,.1f} us a request, {sum(it for _, it in results)} placed"
        if results is not theirs:
            line += (
                f"; {statistics.median(ratios):,.0f} times ({ratios[0]:,.0f} to {ratios[-1]:,.0f})"
            )
        print(line)
        return statistics.median(ratios)

    print(f"CORONET CONUS: {ROUNDS} lists of {REQUESTS} requests in the mode {MODE!r}")
    report("GNPy, the list in one call", theirs)
    ratio = report("Bandway, the list in one call", batched)
    report("Bandway, a call for each", single)
    print(
        f"The list in one call: required {REQUIRED:,} times, goal {GOAL:,}"
        f"{'' if ratio >= REQUIRED else ': MISSED'}"
    )
    return ratio >= REQUIRED


if __name__ == "__main__":
    logging.disable(logging.WARNING)  # GNPy logs each request that it blocks.
    sys.exit(0 if run(compare) else 1)
