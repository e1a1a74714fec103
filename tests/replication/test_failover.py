"""Faults under load. The ledger holds every daemon to what any of them has acknowledged: nothing
is lost, leaked or double-booked, and no revision is given out twice."""

import math
import signal
import time

import grpc
import pytest
from support.api import SERVICE, pb
from support.daemon import TIMEOUT, fails, wait_until
from support.ledger import Ledger
from support.replicas import leader_of, metric, wait_for_answers, write_some

READS = {
    "GetStatus": pb.GetStatusRequest(),
    "GetLightpath": pb.GetLightpathRequest(lightpath_id="lp-1-1"),
    "ComputeLightpath": pb.ComputeLightpathRequest(
        source="Oslo", destination="Rome", validate_only=True
    ),
}


def start_reads(daemon):
    """One of each kind, under way."""
    calls = [getattr(daemon.stub, name).future(it, TIMEOUT) for name, it in READS.items()]
    return calls, [daemon.call("Snapshot"), daemon.call("Watch")]


def assert_refused(reads):
    calls, streams = reads
    assert [call.code() for call in calls] == [grpc.StatusCode.UNAVAILABLE] * len(calls)
    for stream in streams:
        with fails("UNAVAILABLE"):
            next(stream)


def test_a_standby_refuses_and_names_the_leader(start_replica, etcd, prefix):
    leader = start_replica("--advertise", "pce-1.test:50051", role="leading")
    standby = start_replica(role="standing by")
    assert leader.compute("Oslo", "Rome").lightpaths
    assert leader.status().storage == "etcd"
    assert etcd.stored(prefix)["leader"] == b"pce-1.test:50051"

    assert standby.health() == standby.health(SERVICE.full_name) == "NOT_SERVING"
    with fails("UNAVAILABLE", "this daemon is a standby; the leader is at pce-1.test:50051"):
        standby.compute("Oslo", "Rome")
    assert_refused(start_reads(standby))
    for daemon, leads in ((leader, 1), (standby, 0)):
        metrics = daemon.metrics()
        assert metrics[f'bandway_leader{{prefix="{prefix}"}}'] == leads
        assert metrics[f'bandway_etcd_reachable{{prefix="{prefix}"}}'] == 1
        assert metrics["bandway_serving"] == leads
        assert metrics.get("bandway_lightpaths") == (leads or None)


def test_the_leader_is_killed(start_pair):
    leader, standby = start_pair()
    ledger = Ledger(leader)
    with ledger.traffic(leader):
        wait_for_answers(ledger, 200)
        leader.process.kill()
        wait_until(lambda: ledger.doubted)
    ledger.audit(leader_of(standby))
    write_some(ledger, standby)
    ledger.audit(standby)
    assert metric(standby, "bandway_takeovers_total") == 1
    assert metric(standby, "bandway_lightpaths") == standby.status().totals.lightpaths


def test_a_leader_that_stops_hands_over_without_waiting_for_its_lease(start_pair):
    leader, standby = start_pair("--etcd-lease", 120)
    ledger = Ledger(leader)
    with ledger.traffic(leader):
        wait_for_answers(ledger)
        leader.process.terminate()
        wait_until(lambda: ledger.doubted)
    assert leader.stop() == 0
    ledger.audit(leader_of(standby))


def test_a_frozen_leader_wakes_up_deposed(start_pair):
    old, new = start_pair()
    ledger = Ledger(old)
    with ledger.traffic(old):
        wait_for_answers(ledger)
        with old.frozen():
            write_some(ledger, leader_of(new))
            reads = start_reads(old)
            write = pb.ComputeLightpathRequest(source="Oslo", destination="Rome")
            late = old.stub.ComputeLightpath.future(write, TIMEOUT)
    assert late.code() == grpc.StatusCode.UNAVAILABLE
    assert_refused(reads)
    ledger.audit(new)

    assert new.stop() == 0
    ledger.audit(leader_of(old))  # What it had solved and could not commit has left no trace.


def test_an_idle_leader_that_is_cut_off_shows_no_old_state(start_pair, wire, etcd, prefix):
    """Its lease is taken away, so no clock of its own can tell it that it is deposed."""
    old, new = start_pair("--etcd-lease", 6, through=wire)
    old.compute("Oslo", "Rome", request_id="first")
    wire.cut()
    (key,) = etcd.call("kv/range", key=f"{prefix}:leader".encode())["kvs"]
    etcd.call("lease/revoke", ID=key["lease"])
    leader_of(new).compute("Oslo", "Rome")
    reads = start_reads(old)
    reads[1].append(old.call("Watch", after_revision=2))  # Not OUT_OF_RANGE: the leader has it.
    time.sleep(0.5)  # For a wrong answer to be given.
    wire.mend()
    assert_refused(reads)


def test_the_leader_is_cut_off_from_etcd(start_pair, wire):
    old, new = start_pair(through=wire)
    ledger = Ledger(old)
    with ledger.traffic(old):
        wait_for_answers(ledger)
        wire.cut()
        write_some(ledger, leader_of(new))
        assert_refused(start_reads(old))
    old.wait_for_event("etcd is unreachable")
    assert old.health() == "NOT_SERVING"
    assert metric(old, "bandway_leader") == metric(old, "bandway_etcd_reachable") == 0

    wire.mend()
    wait_until(lambda: metric(old, "bandway_etcd_reachable"))
    ledger.audit(new)
    assert new.stop() == 0
    ledger.audit(leader_of(old))


def test_a_commit_whose_answer_is_lost_counts_once(start_replica, wire, etcd, prefix):
    daemon = start_replica(through=wire, role="leading")
    ledger = Ledger(daemon)
    write_some(ledger, daemon)
    before = etcd.stored(prefix)["sequence"]
    wire.cut(requests=math.inf)
    with ledger.traffic(daemon):
        wait_until(lambda: etcd.stored(prefix)["sequence"] != before)
        wire.hang_up()
        wire.mend()
    ledger.audit(leader_of(daemon))


def test_the_member_that_leads_etcd_is_killed(start_pair, etcd):
    daemons = start_pair()
    ledger = Ledger(daemons[0])
    (victim,) = (member for member in etcd.members if member.leads())
    with ledger.traffic(daemons[0]):
        wait_for_answers(ledger)
        victim.kill()
        wait_until(lambda: any(it.leads() for it in etcd.members if it is not victim))
    write_some(ledger, leader_of(*daemons))
    ledger.audit(leader_of(*daemons))


@pytest.mark.parametrize("fault", [signal.SIGKILL, signal.SIGSTOP], ids=["dead", "frozen"])
def test_a_daemon_passes_over_a_member_that_is_away(start_replica, etcd, fault):
    first = etcd.members[0]
    first.process.send_signal(fault)
    try:
        assert start_replica(role="leading").compute("Oslo", "Rome").lightpaths
    finally:
        first.kill()


def test_the_quorum_is_lost_and_comes_back(start_pair, start_replica, etcd):
    daemons = start_pair()
    ledger = Ledger(daemons[0])
    with ledger.traffic(daemons[0]):
        wait_for_answers(ledger)
        for member in etcd.members[1:]:
            member.kill()
        wait_until(lambda: ledger.doubted)
    daemons += (start_replica(),)
    for daemon in daemons:
        daemon.wait_for_event("etcd is unreachable")
        with fails("UNAVAILABLE"):
            daemon.compute("Oslo", "Rome")
        assert daemon.health() == "NOT_SERVING"

    etcd.start()
    write_some(ledger, leader_of(*daemons))
    ledger.audit(leader_of(*daemons))


def test_a_daemon_waits_for_etcd_at_its_start(start_replica, wire):
    wire.cut()
    patient, impatient = start_replica(through=wire), start_replica(through=wire)
    patient.wait_for_event("etcd is unreachable")
    assert patient.health() == "NOT_SERVING"
    assert metric(patient, "bandway_etcd_reachable") == 0
    with fails("UNAVAILABLE", "etcd"):
        patient.status()
    assert impatient.stop() == 0
    wire.mend()
    assert leader_of(patient).compute("Oslo", "Rome").revision == 1


def test_a_watch_resumes_on_the_new_leader(start_pair):
    old, new = start_pair(log_bytes=1 << 20)  # So that the standby skips nothing.
    ledger = Ledger(old)
    watch = old.call("Watch")
    epoch = next(watch).epoch
    write_some(ledger, old)
    last = old.status().revision
    events = [next(watch) for _ in range(last)]
    old.process.terminate()
    with fails("UNAVAILABLE"):
        next(watch)
    assert old.stop() == 0

    write_some(ledger, leader_of(new))
    resumed = new.call("Watch", epoch=epoch, after_revision=5)
    assert [next(resumed) for _ in events[5:]] == events[5:]
    later = range(last + 1, new.status().revision + 1)
    assert later and [next(resumed).revision for _ in later] == list(later)
