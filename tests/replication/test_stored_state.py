"""What etcd holds: all of the state and no history, for each prefix alone."""

import contextlib
import subprocess

import pytest
from google.protobuf.json_format import MessageToJson
from support.api import ROOT, pb
from support.daemon import TIMEOUT, daemon_command, fails, wait_until
from support.etcd import Cluster
from support.ledger import Ledger
from support.replicas import leader_of, wait_for_answers, write_some

MIB = 1 << 20
TRANSACTION_LIMIT = 1.5 * MIB


def refusal(etcd, prefix, *flags):
    """The last line of a daemon that gives up once it has read etcd."""
    command = daemon_command("--etcd", etcd.targets, "--etcd-prefix", prefix, *flags)
    done = subprocess.run(command, capture_output=True, text=True, timeout=TIMEOUT)
    assert done.returncode == 1, done.stderr
    return done.stderr.splitlines()[-1]


def size(stored):
    return sum(map(len, stored.values()))


def test_a_change_larger_than_a_transaction_is_all_or_nothing(
    start_pair, start_replica, write_network, wire, etcd, prefix
):
    network = ("--network", write_network(wavelengths=1024))
    hops = ["AB", "BC", "CD", "BA", "CB", "DC"]
    plan = pb.AdoptLightpathsRequest(request_id="plan")
    for hop in hops:
        for wavelength in range(1024):
            segment = {"nodes": list(hop), "wavelength": wavelength}
            plan.lightpaths.add(segments=[segment], label="x" * 256)
    assert plan.ByteSize() > TRANSACTION_LIMIT

    old, new = start_pair(network=network, through=wire)
    wire.cut(requests=int(TRANSACTION_LIMIT), replies=MIB)
    attempt = old.stub.AdoptLightpaths.future(plan, TIMEOUT)
    wait_until(wire.is_cut)
    assert size(etcd.stored(prefix)) > MIB / 4, "no part of it had arrived"
    old.process.kill()
    assert attempt.exception()
    assert leader_of(new).status().revision == new.status().totals.lightpaths == 0

    third = start_replica(network=network, role="standing by")
    reply = new.send("AdoptLightpaths", plan)
    whole = new.snapshot()
    assert (whole.revision, len(whole.lightpaths)) == (1, len(plan.lightpaths))
    assert new.stop() == 0
    assert leader_of(third).snapshot() == whole
    assert third.send("AdoptLightpaths", plan) == reply


def test_what_is_stored_does_not_grow_with_history(start_replica, wire, etcd, prefix):
    flags = ("--request-id-limit", 50)
    leader = start_replica(*flags, role="leading")
    laggard = start_replica(*flags, through=wire, role="standing by")
    ledger = Ledger(leader, lit=20)
    wire.cut()
    sizes = []
    for _ in range(12):
        write_some(ledger, leader, 100)
        sizes.append(size(etcd.stored(prefix)))
    assert max(sizes[6:]) < 1.5 * max(sizes[:4]), sizes

    # The standby has missed changes that neither the log nor etcd's own history still has.
    etcd.compact()
    wire.hang_up()
    wire.mend()
    assert leader.stop() == 0
    ledger.audit(leader_of(laggard))


def test_changes_to_the_network_survive_a_failover_and_a_cold_start(
    start_pair, start_replica, write_network
):
    old, new = start_pair(network=("--network", write_network("A-C A-B B-C C-D D-A")))
    (lit,) = old.compute("B", "D", constraints={"exclude_links": ["A-C"]}).lightpaths
    update = {
        "remove_links": ["A-C"],
        "add_nodes": [{"name": "E"}],
        "add_links": [{"name": "D-E", "a": "D", "b": "E"}],
    }
    old.call("UpdateNetwork", update=update)
    assert old.compute("A", "D", protection=pb.PROTECTION_LINK, bidirectional=True).lightpaths
    cut = {"links": lit.segments[0].links[:1], "state": pb.LINK_STATE_DOWN, "restore": True}
    reply = old.call("SetLinkState", **cut, request_id="cut")
    assert lit.id in reply.hit_lightpath_ids
    before = old.snapshot()

    assert old.stop() == 0
    assert leader_of(new).snapshot() == before
    assert new.call("SetLinkState", **cut, request_id="cut") == reply
    assert new.compute("D", "E").lightpaths
    after = new.snapshot()
    assert new.stop() == 0
    assert start_replica(network=(), role="leading").snapshot() == after


def test_a_symmetric_circuit_survives_a_failover(start_pair):
    old, new = start_pair(network=("--network", "europe85"))
    order = {"symmetric": True, "protection": pb.PROTECTION_NODE_AND_SRLG, "request_id": "order"}
    placed = old.compute("Paris", "Rome", **order)
    assert [lightpath.symmetric for lightpath in placed.lightpaths] == [True] * 4
    assert old.stop() == 0
    assert leader_of(new).snapshot().lightpaths == placed.lightpaths
    assert new.compute("Paris", "Rome", **order) == placed


def test_a_standby_never_leads_by_a_policy_that_it_cannot_follow(start_replica, etcd, prefix):
    leader = start_replica(role="leading")
    standby = start_replica("--policy", "shortest", role="standing by")
    leader.call("UpdateNetwork", update={"add_links": [{"name": "new", "a": "Oslo", "b": "Rome"}]})
    assert '"new" has no length' in refusal(etcd, prefix, "--policy", "shortest")
    assert leader.stop() == 0
    assert standby.process.wait(TIMEOUT) == 1
    assert "has no length" in standby.log.read_text()


def test_networks_share_a_cluster(start_replica, write_network, prefix):
    line = ("--network", write_network())
    prefixes = [prefix, f"{prefix}/log", f"{prefix}2"]
    daemons = [start_replica(network=line, prefix=it, role="leading") for it in prefixes]
    for count, daemon in enumerate(daemons, start=1):
        daemon.compute("A", "B", count=count, request_id="the same")
    for _ in range(40):  # Enough to trim its log.
        daemons[0].release(daemons[0].compute("C", "D", label="x" * 256).lightpaths[0].id)
    for daemon, its_prefix in zip(daemons, prefixes, strict=True):
        before = daemon.snapshot()
        assert daemon.stop() == 0
        assert start_replica(network=(), prefix=its_prefix, role="leading").snapshot() == before


def test_a_backup_moves_a_network_to_etcd_and_back(
    start_daemon, start_replica, etcd, prefix, tmp_path
):
    backup = tmp_path / "backup.json"

    def assert_moved(source, start):
        before = source.snapshot()
        backup.write_text(MessageToJson(before))
        assert source.stop() == 0
        destination = start()
        after = destination.snapshot()
        assert after.epoch > before.epoch
        before.epoch = after.epoch
        assert after == before
        return destination

    first = start_daemon("--network", "europe85", "--data-dir", tmp_path / "first")
    write_some(Ledger(first), first)
    second = assert_moved(
        first, lambda: start_replica(network=("--restore", backup), role="leading")
    )
    second.compute("Oslo", "Rome")
    assert "--restore" in refusal(etcd, prefix, "--restore", backup)
    assert "139 nodes instead of 85" in refusal(etcd, prefix, "--network", "america139")
    third = assert_moved(
        second, lambda: start_daemon("--restore", backup, "--data-dir", tmp_path / "third")
    )
    assert third.status().storage == "sqlite"


def test_an_empty_prefix_needs_a_network(etcd, prefix):
    assert "--network" in refusal(etcd, prefix)
    assert not etcd.stored(prefix)


@pytest.mark.parametrize("damage", ["altered", "deleted"])
def test_a_damaged_log_is_refused(start_replica, etcd, prefix, damage):
    daemon = start_replica(role="leading")
    for _ in range(3):
        daemon.compute("Oslo", "Rome", label="find-me")
    daemon.process.kill()
    key, value = next(it for it in etcd.stored(prefix).items() if b"find-me" in it[1])
    key = f"{prefix}:{key}".encode()
    if damage == "altered":
        etcd.call("kv/put", key=key, value=value.replace(b"find-me", b"find-it"))
    else:
        etcd.call("kv/deleterange", key=key)
    assert "damaged" in refusal(etcd, prefix)


def test_a_full_etcd_stops_the_daemon_until_it_has_room_again(start_daemon, tmp_path):
    with Cluster(tmp_path, f"--quota-backend-bytes={MIB}", size=1) as etcd:
        daemon = leader_of(start_daemon("--network", "europe85", "--etcd", etcd.start().targets))
        ledger = Ledger(daemon)
        with ledger.traffic(daemon):
            wait_for_answers(ledger)
            with contextlib.suppress(OSError):  # It ends when etcd refuses.
                while True:
                    etcd.call("kv/put", key=b"ballast", value=bytes(MIB // 8))
            wait_until(lambda: ledger.doubted)
        assert "space exceeded" in daemon.wait_for_event("etcd is unreachable")["why"]
        with fails("UNAVAILABLE", "space exceeded"):
            daemon.status()

        etcd.compact()
        etcd.call("maintenance/defragment")
        for alarm in etcd.call("maintenance/alarm")["alarms"]:
            etcd.call("maintenance/alarm", action="DEACTIVATE", **alarm)
        ledger.audit(leader_of(daemon))
        assert daemon.stop() == 0


def test_mutual_tls_to_etcd(start_daemon, tmp_path):
    for folder in ("tls", "other"):
        make = [ROOT / "deploy/make-certificates.sh", tmp_path / folder, "127.0.0.1", "pce"]
        subprocess.run(make, check=True, capture_output=True)
    tls = tmp_path / "tls"
    trust = ("--etcd-ca", tls / "ca.crt")
    identity = ("--etcd-cert", tls / "pce.crt", "--etcd-key", tls / "pce.key")
    flags = [f"--cert-file={tls}/server.crt", f"--key-file={tls}/server.key"]
    flags += [f"--trusted-ca-file={tls}/ca.crt", "--client-cert-auth"]
    with Cluster(tmp_path, *flags, size=1, scheme="https") as etcd:
        common = ("--network", "europe85", "--etcd", etcd.start().targets)
        wrong = [(), trust, ("--etcd-ca", tmp_path / "other/ca.crt", *identity)]
        for daemon in [start_daemon(*common, *flags) for flags in wrong]:
            daemon.wait_for_event("etcd is unreachable")
            with fails("UNAVAILABLE"):
                daemon.status()
            assert daemon.stop() == 0
        daemon = leader_of(start_daemon(*common, *trust, *identity))
        assert daemon.compute("Oslo", "Rome").lightpaths
        assert daemon.stop() == 0


def test_a_new_leader_has_the_homes_the_maintenance_and_what_watch_told(start_pair, write_network):
    network = ("--network", write_network("A-B B-C B-D D-C", wavelengths=4, band_size=1))
    old, new = start_pair(network=network)
    (placed,) = old.compute("A", "C", priority=7, constraints={"max_length_km": 9_000}).lightpaths
    old.call("SetLinkState", links=["B-C"], state="LINK_STATE_DOWN", maintenance=True, restore=True)
    old.call("UpdateNetwork", update={"set_links": [{"link": "B-D", "length_km": 9_000}]})
    before, stream = old.snapshot(), old.call("Watch", after_revision=1)
    told = [next(stream), next(stream)]
    assert before.lightpaths[0].home and told[1].circuits[0].violations
    old.process.kill()

    assert leader_of(new).snapshot() == before
    stream = new.call("Watch", after_revision=1)
    assert [next(stream), next(stream)] == told
    new.call("SetLinkState", links=["B-C"], state="LINK_STATE_UP", maintenance=False)
    assert new.call("Reroute", circuit_id=placed.id, home=True).earlier_steps
