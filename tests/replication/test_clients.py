"""The clients, given both daemons, through a failover."""

import contextlib
import json
import signal
import subprocess

import pytest
from support.ctl import PROGRAM, Ctl
from support.daemon import TIMEOUT, wait_until
from support.replicas import leader_of
from support.tool import Tool, finish

# isort: split
# These import the stubs that support.api has generated.
from example_controller.controller import Controller
from example_controller.service import Service
from example_controller.switches import Switches


@contextlib.contextmanager
def killed(daemon):
    daemon.stop(signal.SIGKILL)
    yield


def wait_for_changes(daemon):
    goal = daemon.status().revision + 20
    wait_until(lambda: daemon.status().revision >= goal)


def test_the_leader_is_found_behind_a_standby(start_pair):
    leader, standby = start_pair()
    targets = f"{standby.target},{leader.target}"
    assert f" at {leader.target}\n" in Ctl(targets).text("status")
    assert "Lisbon" in Tool("map", targets).run().stdout
    assert Tool("load", targets).json("--ping", "--requests", 3)["errors"] == 0
    line = Ctl(standby.target).fails(5, "compute", "Oslo", "Rome")
    assert f"the leader is at {leader.target}" in line and "may or may not" not in line


@pytest.mark.parametrize("fault", [killed, lambda it: it.frozen()], ids=["killed", "frozen"])
def test_every_client_rides_through(start_pair, tmp_path, fault):
    # The load leaves room for the controller's request, and the standby skips nothing.
    old, new = start_pair(network=("--network", "europe85"), log_bytes=1 << 20)
    targets = f"{old.target},{new.target}"
    link = old.snapshot().network.links[0].name
    ctl, events = Ctl(targets), tmp_path / "events"
    with contextlib.ExitStack() as stack:
        watch = subprocess.Popen(
            [PROGRAM, "watch", "--json", "--after-revision", "0"],
            env=ctl.env,
            stdout=stack.enter_context(events.open("w")),
        )
        stack.callback(watch.wait)
        stack.callback(watch.terminate)
        load = Tool("load", targets).start(
            *("--traffic", "zipf", "--erlangs", 10, "--rate", 100, "--concurrency", 8),
            *("--forever", "--timeout", TIMEOUT, "--json"),
        )
        stack.callback(load.kill)
        service = stack.enter_context(contextlib.closing(Service(targets.split(","))))
        controller = Controller(service, Switches())
        wait_until(events.read_text)

        stack.enter_context(fault(old))
        ctl.json("link", "drain", link)
        (lightpath,) = controller.provision("Oslo", "Rome")
        controller.release(lightpath.id)
        wait_for_changes(leader_of(new))
        load.send_signal(signal.SIGINT)
        report = json.loads(finish(load).stdout)
        status = new.status()
        assert report["retries"] > 0 == report["errors"] == report["release_errors"]
        assert status.revision == report["placed"] + report["releases"] + 3
        assert status.totals.lightpaths == report["placed"] - report["releases"]

        wait_until(lambda: events.read_text().count("\n") >= status.revision)
        revisions = [json.loads(line)["revision"] for line in events.read_text().splitlines()]
        assert revisions == list(range(1, status.revision + 1))
