"""Fixtures for the tests of the real daemon."""

import math

import pytest
from support.api import pb
from support.daemon import TIMEOUT, wait_until

pytest.register_assert_rewrite("support.ledger")


@pytest.fixture
def line(start_daemon, write_network):
    """A daemon on the worked example's line A - B - C - D, with 4 wavelengths in bands of 2."""
    return start_daemon("--network", write_network())


@pytest.fixture
def state(tmp_path):
    """A data directory that is yet to be made."""
    return tmp_path / "state"


@pytest.fixture
def start_busy_daemon(start_daemon, write_network, state):
    """Gives a daemon on A - B - C - D whose solver has a second's work, and that work's future."""

    def start(*flags):
        network = write_network(wavelengths=1000)
        patient = () if "--drain-timeout" in flags else ("--drain-timeout", TIMEOUT)
        daemon = start_daemon("--network", network, "--data-dir", state, *patient, *flags)
        futile = {"source": "A", "destination": "D", "count": 1001}  # Places 1,000 and undoes them.
        cpu_before = daemon.metrics()["process_cpu_seconds_total"]
        daemon.call("Batch", operations=[{"compute": futile}] * 10)
        cpu_each = (daemon.metrics()["process_cpu_seconds_total"] - cpu_before) / 10
        batch = pb.BatchRequest(
            operations=[{"compute": futile}] * min(900, math.ceil(1 / cpu_each))
        )
        work = daemon.stub.Batch.future(batch, timeout=TIMEOUT)
        wait_until(lambda: daemon.metrics()["bandway_queue_depth"] > 0)
        return daemon, work

    return start
