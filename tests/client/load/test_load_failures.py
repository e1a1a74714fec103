"""`bandway load` when the daemon restarts, is busy or goes away, and when it is interrupted."""

import json
import signal
import threading

import grpc
import pytest
from support.api import pb
from support.daemon import TIMEOUT, wait_until
from support.relay import Relay
from support.tool import Tool, finish

CHURN = ("--traffic", "zipf", "--erlangs", 10)


@pytest.fixture
def start_load():
    """Starts endless churn, and returns once it is under way."""
    processes = []

    def start(daemon, *flags):
        processes.append(Tool("load", daemon.target).start(*CHURN, "--forever", "--json", *flags))
        wait_for_changes(daemon)
        return processes[-1]

    yield start
    for process in processes:
        process.kill()


def wait_for_changes(daemon, count=40):
    goal = daemon.status().revision + count
    wait_until(lambda: daemon.status().revision >= goal)


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_a_run_rides_through_a_restart(start_daemon, start_load, tmp_path, how):
    store = ("--network", "europe85", "--data-dir", tmp_path / "state")
    daemon = start_daemon(*store)
    load = start_load(daemon, "--concurrency", 8)  # Within the default --timeout.
    daemon.stop(how)
    daemon = start_daemon(*store, "--listen", daemon.target)
    wait_for_changes(daemon)
    load.send_signal(signal.SIGINT)

    report = json.loads(finish(load).stdout)
    status = daemon.status()
    assert report["retries"] > 0 == report["errors"] == report["release_errors"]
    assert status.revision == report["placed"] + report["releases"]
    assert status.totals.lightpaths == report["placed"] - report["releases"]


@pytest.mark.parametrize("batch", [1, 4])
def test_writes_whose_replies_are_lost_in_a_crash_count_once(start_daemon, tmp_path, batch):
    store = ("--network", "europe85", "--data-dir", tmp_path / "state")

    def lose_first_replies(request, forward, context):
        reply = forward()
        if len(relay.writes) == 1:
            relay.daemon.stop(signal.SIGKILL)
            relay.daemon = start_daemon(*store)
        if relay.writes.count(request) == 1:
            context.abort(grpc.StatusCode.UNAVAILABLE, "lost")
        return reply

    with Relay(start_daemon(*store), lose_first_replies) as relay:
        flags = (*CHURN, "--requests", 30, "--batch", batch, "--timeout", TIMEOUT)
        report = Tool("load", relay.target).json(*flags)
    assert report["placed"] == 30 and report["releases"] > 0
    assert report["retries_by_code"] == {"UNAVAILABLE": 30 + report["releases"]}
    assert relay.daemon.status().revision == 30 + report["releases"]


def test_a_full_queue_fails_a_request_but_only_delays_a_release(start_daemon):
    def refuse_some(request, forward, context):
        first_release = isinstance(request, pb.ReleaseRequest) and relay.writes.count(request) == 1
        if first_release or len(relay.writes) == 1:
            context.abort(grpc.StatusCode.RESOURCE_EXHAUSTED, "the queue is full")
        return forward()

    with Relay(start_daemon("--network", "europe85"), refuse_some) as relay:
        flags = (*CHURN, "--requests", 30, "--release-at-end", "--json")
        done = Tool("load", relay.target).run(*flags, code=1)
    report = json.loads(done.stdout)
    assert (report["placed"], report["errors_by_code"]) == (29, {"RESOURCE_EXHAUSTED": 1})
    assert report["retries"] == report["releases"] > 0
    assert "1 failed" in done.stderr and "the queue is full" in done.stderr
    assert relay.daemon.status().totals.lightpaths == 0


def test_overrunning_the_queue_leaks_nothing(start_daemon, tmp_path):
    daemon = start_daemon("--network", "europe85", "--queue-limit", 1, "--data-dir", tmp_path / "s")
    flags = (*CHURN, "--requests", 400, "--concurrency", 32, "--release-at-end")
    report = Tool("load", daemon.target).json(*flags, code=1)
    assert report["errors_by_code"] == {"RESOURCE_EXHAUSTED": 400 - report["placed"]}
    assert report["release_errors"] == daemon.status().totals.lightpaths == 0


def test_it_gives_up_on_a_daemon_that_stays_away_and_still_reports(start_daemon, start_load):
    daemon = start_daemon("--network", "europe85")
    load = start_load(daemon, "--timeout", 2)
    daemon.stop(signal.SIGKILL)
    done = finish(load, code=1)
    report = json.loads(done.stdout)
    assert report["placed"] > 0 and report["lightpaths"] is None
    assert report["errors"] + report["release_errors"] == 1
    assert f"gave up after 2 s: cannot reach a daemon at {daemon.target}" in done.stderr


def test_a_daemon_that_restarts_empty_is_noticed(start_daemon, start_load):
    daemon = start_daemon("--network", "europe85")
    load = start_load(daemon, "--release-at-end", "--timeout", TIMEOUT)
    daemon.stop(signal.SIGKILL)
    daemon = start_daemon("--network", "europe85", "--listen", daemon.target)
    wait_for_changes(daemon)
    load.send_signal(signal.SIGINT)
    done = finish(load, code=1)
    assert list(json.loads(done.stdout)["release_errors_by_code"]) == ["NOT_FOUND"]
    assert daemon.status().totals.lightpaths == 0


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_run_with_a_report(start_daemon, start_load, how):
    daemon = start_daemon("--network", "europe85")
    load = start_load(daemon, "--rate", 200, "--concurrency", 4, "--release-at-end")
    load.send_signal(how)
    report = json.loads(finish(load).stdout)
    assert report["interrupted"]
    assert report["placed"] == report["releases"] + report["released_at_end"] > 0
    assert daemon.status().totals.lightpaths == 0


def test_ctrl_c_says_what_it_waits_for_and_a_second_one_ends_the_wait(start_daemon):
    arrived, over = threading.Event(), threading.Event()

    def never_answer(request, forward, context):
        arrived.set()
        over.wait(TIMEOUT)
        context.abort(grpc.StatusCode.CANCELLED, "")

    with Relay(start_daemon("--network", "europe85"), never_answer) as relay:
        load = Tool("load", relay.target).start(*CHURN, "--forever", "--timeout", TIMEOUT)
        assert arrived.wait(TIMEOUT)
        load.send_signal(signal.SIGINT)
        notice = load.stderr.readline()
        load.send_signal(signal.SIGINT)
        finish(load, code=-signal.SIGINT)
        over.set()
    assert "calls in flight" in notice and "Ctrl-C again" in notice
