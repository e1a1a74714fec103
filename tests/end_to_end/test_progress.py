"""No call keeps a cut waiting, an unwanted one stops, and a stuck daemon says so."""

import itertools
import signal

import grpc
import pytest
from support.api import pb
from support.daemon import TIMEOUT, fails, wait_until
from support.threads import stuck

BUSY = "bandway_solver_busy_seconds"
PLACE = {"compute": {"source": "X", "destination": "Y", "request_id": "first of the batch"}}
FUTILE = {"compute": {"source": "A", "destination": "Z", "count": 1024}}  # Places 1,000 in vain.


@pytest.fixture
def start_long_batch(start_daemon, write_network, state):
    """Gives a daemon, and a batch that has placed X to Y and has many seconds of work left."""

    def start(*flags, timeout=TIMEOUT):
        names = ["A", *(f"n{number}" for number in range(200)), "Z"]
        links = [*itertools.pairwise(names), ("X", "Y")]
        network = write_network(links, wavelengths=1000)
        daemon = start_daemon("--network", network, "--data-dir", state, *flags)
        request = pb.BatchRequest(operations=[PLACE, *[FUTILE] * 1000])
        batch = daemon.stub.Batch.future(request, timeout)
        wait_until(lambda: daemon.metrics()[BUSY] > 0.05 or batch.done())
        return daemon, batch

    return start


def test_a_cut_is_answered_before_a_batch_that_fills_the_queue(start_long_batch):
    daemon, batch = start_long_batch()
    cut = {"links": ["A-n0"], "state": pb.LINK_STATE_DOWN}
    with fails("RESOURCE_EXHAUSTED"):
        daemon.call("SetLinkState", **cut, validate_only=True)
    assert daemon.call("SetLinkState", **cut).revision == 1
    first, *rest = batch.result().results
    assert first.compute.revision == 2
    assert {(it.compute.revision, it.compute.blocked.placeable) for it in rest} == {(2, 0)}
    assert len(daemon.events("placed")) == 1


@pytest.mark.parametrize("timeout", [TIMEOUT, 0.5], ids=["cancelled", "too late"])
def test_a_batch_whose_client_has_left_changes_nothing(start_long_batch, timeout):
    daemon, batch = start_long_batch(timeout=timeout)
    if timeout == TIMEOUT:
        batch.cancel()
    else:
        assert batch.code() == grpc.StatusCode.DEADLINE_EXCEEDED
    wait_until(lambda: daemon.metrics()["bandway_queue_depth"] == daemon.metrics()[BUSY] == 0)
    assert daemon.status().revision == 0
    assert daemon.compute("Y", "X", request_id="first of the batch").revision == 1


def test_sigterm_does_not_wait_for_a_long_batch(start_long_batch, start_daemon, state):
    daemon, batch = start_long_batch("--drain-timeout", 1)
    daemon.process.send_signal(signal.SIGTERM)
    with fails("UNAVAILABLE", "shutting down; nothing was changed"):
        batch.result()
    assert daemon.stop() == 0
    assert start_daemon("--data-dir", state).status().revision == 0


@pytest.mark.parametrize("thread", ["solver", "commit"])
def test_a_stuck_daemon_is_not_serving_until_it_moves(start_daemon, write_network, thread):
    daemon = start_daemon("--network", write_network(), "--stall-timeout", 1)
    with stuck(daemon, thread):
        waiting = daemon.stub.GetStatus.future(pb.GetStatusRequest(), TIMEOUT)
        assert f"{thread} thread" in daemon.wait_for_event("stuck; refusing all calls")["error"]
        assert (daemon.health(), daemon.metrics()["bandway_serving"]) == ("NOT_SERVING", 0)
        with fails("UNAVAILABLE", "stuck"):
            daemon.compute("A", "B")
    assert waiting.code().name == {"solver": "UNAVAILABLE", "commit": "OK"}[thread]
    wait_until(lambda: daemon.health() == "SERVING")
    assert daemon.compute("A", "B").revision == 1


def test_sigterm_ends_a_stuck_daemon(start_daemon, write_network):
    daemon = start_daemon("--network", write_network(), "--drain-timeout", 1)
    with stuck(daemon, "commit"):
        waiting = daemon.stub.GetStatus.future(pb.GetStatusRequest(), TIMEOUT)
        wait_until(lambda: daemon.metrics()["bandway_queue_depth"] == 1)
        daemon.process.send_signal(signal.SIGTERM)
        assert waiting.code() == grpc.StatusCode.UNAVAILABLE
    assert daemon.process.wait(TIMEOUT) == 1
    assert daemon.events("could not stop in time; exiting")
