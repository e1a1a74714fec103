"""Lists of targets. tests/replication has the clients under real failovers."""

import socket

import pytest
from support.ctl import Ctl
from support.tool import Tool

PING = ("--ping", "--requests", 1)


@pytest.fixture
def silent_port():
    """Accepts connections and never answers, as a frozen daemon does."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield f"127.0.0.1:{listener.getsockname()[1]}"


def test_absent_and_silent_targets_are_passed_over(start_daemon, closed_port, silent_port):
    daemon = start_daemon("--network", "europe85")
    targets = f"{closed_port},{silent_port},{daemon.target}"
    assert f" at {daemon.target}\n" in Ctl(targets).text("status")
    report = Tool("load", targets).json("--traffic", "zipf", "--requests", 5)
    assert (report["placed"], report["retries"]) == (5, 0)


def test_when_nothing_listens_each_target_is_named(closed_port):
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        other = f"127.0.0.1:{holder.getsockname()[1]}"
        targets = f"{closed_port},{other}"
        for line in Ctl(targets).fails(5, "compute", "a", "b"), Tool("map", targets).fails():
            assert closed_port in line and other in line and "start" in line


@pytest.mark.parametrize("second", ["", "no-port"])
def test_every_target_is_checked(closed_port, second):
    targets = f"{closed_port},{second}"
    assert "is not HOST:PORT" in Ctl(targets).fails(2, "status")
    assert "is not HOST:PORT" in Tool("load", targets).fails(*PING, code=2)
