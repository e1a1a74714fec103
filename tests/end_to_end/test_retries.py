"""request_id, deadlines, and crashes at random moments."""

import os
import random
import signal
import subprocess
import time

import grpc
from support.api import pb
from support.daemon import daemon_command, fails, wait_until
from support.ledger import Ledger


def test_a_repeat_gets_the_first_result_also_after_a_crash(start_daemon, write_network, state):
    daemon = start_daemon("--network", write_network(), "--data-dir", state)

    def three_writes():
        placed = daemon.compute("A", "D", count=4, request_id="place")
        blocked = daemon.compute("A", "D", request_id="block")
        released = daemon.release(placed.lightpaths[0].id, request_id="release")
        return placed, blocked, released

    first = three_writes()
    assert first[1].HasField("blocked")  # And stays so, though there is now room.
    assert three_writes() == first
    assert daemon.metrics()['bandway_requests_total{outcome="placed"}'] == 1
    daemon.stop(signal.SIGKILL)
    daemon = start_daemon("--data-dir", state)
    assert three_writes() == first
    in_a_batch = {"compute": {"source": "A", "destination": "D", "request_id": "block"}}
    assert daemon.call("Batch", operations=[in_a_batch]).results[0].compute == first[1]
    assert (daemon.status().revision, daemon.status().totals.lightpaths) == (2, 3)


def test_an_id_serves_one_request_only_and_an_error_does_not_use_it_up(line):
    with fails("NOT_FOUND"):
        line.compute("A", "Z", request_id="id")
    (lightpath,) = line.compute("A", "B", request_id="id").lightpaths
    for other in ({"destination": "C"}, {"label": "x"}, {"count": 2}, {"validate_only": True}):
        with fails("ALREADY_EXISTS", '"id" was used for a different request'):
            line.compute(**{"source": "A", "destination": "B", "request_id": "id"} | other)
    with fails("ALREADY_EXISTS"):
        line.release(lightpath.id, request_id="id")
    assert line.status().revision == 1


def test_the_latest_ids_are_kept(start_daemon, write_network, state):
    daemon = start_daemon("--network", write_network(wavelengths=16), "--data-dir", state)
    first = [daemon.compute("A", "B", request_id=id) for id in "xyz"]
    assert daemon.stop() == 0
    daemon = start_daemon("--data-dir", state, "--request-id-limit", 2)
    assert [daemon.compute("A", "B", request_id=id) for id in "yz"] == first[1:]
    assert daemon.compute("A", "B", request_id="x").revision == 4
    assert daemon.stop() == 0
    assert start_daemon("--data-dir", state).compute("A", "B", request_id="x").revision == 4


def test_twins_in_the_queue_are_applied_once_and_a_latecomer_not_at_all(start_busy_daemon):
    daemon, work = start_busy_daemon("--queue-limit", 1_000_000)
    twins = [daemon.enqueue(source="A", destination="B", request_id="twin") for _ in range(2)]
    request = pb.ComputeLightpathRequest(source="C", destination="D")
    late = daemon.stub.ComputeLightpath.future(request, timeout=0.2)
    assert late.code() == grpc.StatusCode.DEADLINE_EXCEEDED
    assert not work.done()
    assert twins[0].result() == twins[1].result()
    assert daemon.snapshot().lightpaths == twins[0].result().lightpaths


def test_sigkill_at_random_moments_loses_and_leaks_nothing(start_daemon, state):
    """BANDWAY_KILL_ROUNDS=1000 makes it a soak."""
    rounds = int(os.environ.get("BANDWAY_KILL_ROUNDS", 5))
    moments = random.Random(1)
    flags = ("--network", "europe85", "--wavelengths", 8, "--data-dir", state)
    flags += ("--request-id-limit", 500)
    started = time.monotonic()
    daemon = start_daemon(*flags)
    start_up = time.monotonic() - started
    ledger = Ledger(daemon)
    for _ in range(rounds):
        goal = ledger.answered + moments.randrange(10, 200)
        with ledger.traffic(daemon):
            wait_until(lambda goal=goal: ledger.answered >= goal or not ledger.is_writing)
            daemon.process.kill()
        assert daemon.stop() == -signal.SIGKILL
        if moments.random() < 0.5:  # Once more, while it recovers.
            with subprocess.Popen(daemon_command(*flags), stderr=subprocess.DEVNULL) as process:
                time.sleep(moments.uniform(0, start_up))
                process.kill()
        started = time.monotonic()
        daemon = start_daemon(*flags)
        start_up = time.monotonic() - started
        ledger.audit(daemon)
    print(f"{ledger.answered} operations, {ledger.doubted} in doubt, {ledger.landed} had landed")
    assert ledger.doubted > 0
    assert {path.name for path in state.iterdir()} == {
        "state.db",
        "state.db-wal",
        "high-water-mark",
    }
