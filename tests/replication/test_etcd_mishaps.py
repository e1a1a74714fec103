"""An etcd that goes back in time, asks for new certificates, or has several things to say."""

import shutil
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest
from google.protobuf.json_format import MessageToJson
from support.certificates import DAY, Authority, install, unusable
from support.daemon import TIMEOUT, daemon_command, fails, refusal, wait_until
from support.etcd import Cluster, address, reserve_port
from support.replicas import leader_of

NETWORK = ("--network", "europe85")


@pytest.fixture
def lone(tmp_path):
    """A cluster of one member, for this test alone."""
    with Cluster(tmp_path, "--heartbeat-interval=20", "--election-timeout=200", size=1) as etcd:
        yield etcd.start()


def gives_up(*flags, **options):
    command = daemon_command(*NETWORK, *flags)
    done = subprocess.run(command, capture_output=True, text=True, timeout=TIMEOUT, **options)
    assert done.returncode == 1, done.stderr
    return done.stderr.splitlines()[-1]


def save(etcd):
    """Gives the function that takes the cluster back to this moment."""
    (member,) = etcd.members
    copy = member.folder.with_name("saved")
    member.kill()
    shutil.copytree(member.folder, copy)
    etcd.start()

    def go_back():
        member.kill()
        shutil.rmtree(member.folder)
        shutil.copytree(copy, member.folder)
        etcd.start()

    return go_back


def test_a_daemon_that_sees_etcd_go_back_stops_all_later_ones(start_daemon, lone, tmp_path):
    flags = ("--etcd", lone.targets)
    daemon = leader_of(start_daemon(*NETWORK, *flags))
    kept = daemon.compute("Oslo", "Rome").lightpaths
    assert daemon.stop() == 0
    go_back = save(lone)
    daemon = leader_of(start_daemon(*flags))
    (lost,) = daemon.compute("Oslo", "Rome").lightpaths
    go_back()
    assert daemon.process.wait(TIMEOUT) == 1
    complaint = gives_up(*flags)
    assert "has gone back" in complaint and "revision 2" in complaint and "--restore" in complaint

    # The manual's way forward for those who have no backup.
    lone.call("kv/deleterange", key=b"/bandway:gone-back")
    daemon = leader_of(start_daemon(*flags))
    (backup := tmp_path / "backup.json").write_text(MessageToJson(daemon.snapshot()))
    assert daemon.stop() == 0
    daemon = leader_of(start_daemon(*flags, "--etcd-prefix", "/next", "--restore", backup))
    assert daemon.snapshot().lightpaths == kept
    assert daemon.compute("Oslo", "Rome").lightpaths[0].id != lost.id
    assert daemon.stop() == 0


@pytest.mark.parametrize("witness", ["leader", "standby"])
def test_a_mark_tells_of_an_etcd_that_went_back_unseen(start_daemon, lone, tmp_path, witness):
    flags = ("--etcd", lone.targets)
    (state := tmp_path / "state").mkdir()
    marked = {"env": {"STATE_DIRECTORY": str(state)}}  # As systemd and the image set it.
    assert leader_of(start_daemon(*NETWORK, *flags)).stop() == 0
    go_back = save(lone)
    leader = leader_of(start_daemon(*flags, **(marked if witness == "leader" else {})))
    leader.compute("Oslo", "Rome")
    if witness == "standby":
        standby = start_daemon(*flags, **marked)
        standby.wait_for_event("standing by")
        assert standby.stop() == 0
    leader.stop(signal.SIGKILL)
    go_back()

    unaware = leader_of(start_daemon(*flags))
    assert "had reached revision 1, and was found at revision 0" in gives_up(*flags, **marked)
    with fails("UNAVAILABLE"):
        unaware.compute("Oslo", "Rome")
    assert unaware.process.wait(TIMEOUT) == 1


def test_a_lost_store_is_made_anew_only_from_a_backup(start_daemon, lone, tmp_path):
    flags = ("--etcd", lone.targets, "--etcd-mark-dir", tmp_path)
    daemon = leader_of(start_daemon(*NETWORK, *flags))
    lit = daemon.compute("Oslo", "Rome").lightpaths
    (backup := tmp_path / "backup.json").write_text(MessageToJson(daemon.snapshot()))
    assert daemon.stop() == 0
    lone.call("kv/deleterange", key=b"/bandway:", range_end=b"/bandway;")
    (mark,) = tmp_path.glob("etcd-mark-*")
    assert f"now it is empty (if that is meant, delete {mark})" in gives_up(*flags)

    old_mark = mark.read_bytes()
    assert leader_of(start_daemon(*flags, "--restore", backup)).stop() == 0
    mark.write_bytes(old_mark)  # As a standby has it.
    daemon = leader_of(start_daemon(*flags))
    assert daemon.snapshot().lightpaths == lit and daemon.stop() == 0

    mark.write_text("nonsense")
    assert f"{mark} is unreadable" in refusal(*flags)
    assert "cannot keep a mark in" in refusal(*flags[:-1], backup)


def test_the_certificates_for_etcd_are_checked_and_reloaded(start_daemon, tmp_path):
    old, new = Authority(tmp_path, "old"), Authority(tmp_path, "new")
    certificate, key = old.issue("etcd", "IP:127.0.0.1")
    trusted = shutil.copy(old.certificate, tmp_path / "trusted.pem")
    own = old.issue("pce")
    tls = (f"--cert-file={certificate}", f"--key-file={key}", f"--trusted-ca-file={trusted}")
    with Cluster(tmp_path, *tls, "--client-cert-auth", size=1, scheme="https") as etcd:
        flags = (*NETWORK, "--etcd", etcd.start().targets, "--etcd-ca", old.certificate)
        flags += ("--etcd-cert", own[0], "--etcd-key", own[1])
        daemon = leader_of(start_daemon(*flags))
        for phrase, options in unusable("clientAuth").items():
            install(old.issue("next", **options), *own)
            daemon.process.send_signal(signal.SIGHUP)
            assert phrase in refusal(*flags)
            daemon.wait_for_error("keeping the old certificates for etcd", phrase)

        end = int(time.time()) + DAY
        install(new.issue("next", valid=(end - 2 * DAY, end)), *own)
        daemon.wait_for_event("reloaded certificates for etcd")
        expiry = 'bandway_certificate_expiry_timestamp_seconds{flag="etcd-cert"}'
        assert daemon.metrics()[expiry] == end
        # etcd would refuse that one for now, but the connection that works is kept.
        lit = daemon.compute("Oslo", "Rome").lightpaths

        etcd.members[0].kill()
        daemon.wait_for_event("standing by")
        install([new.certificate], trusted)
        etcd.start()
        assert leader_of(daemon).snapshot().lightpaths == lit
        assert daemon.stop() == 0


class Complainer(grpc.GenericRpcHandler):
    """A member that refuses every call with its `complaint`."""

    complaint = "etcdserver: no leader"

    def service(self, details):
        return grpc.unary_unary_rpc_method_handler(
            lambda _, context: context.abort(grpc.StatusCode.UNAVAILABLE, self.complaint)
        )


def test_every_members_error_is_told_and_so_is_the_next(start_daemon, request):
    member = Complainer()
    server = grpc.server(ThreadPoolExecutor(1), [member])
    target = f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
    server.start()
    request.addfinalizer(lambda: server.stop(None))
    with reserve_port() as closed:
        daemon = start_daemon(*NETWORK, "--etcd", f"{address(closed)},{target}", "--etcd-lease", 2)
        first = daemon.wait_for_event("etcd is unreachable")["why"]
        assert f"etcd at {address(closed)} says" in first and "Connection refused" in first
        assert f"etcd at {target} says" in first and '"etcdserver: no leader"' in first

        member.complaint = "etcdserver: corrupt cluster"
        wait_until(lambda: "corrupt" in daemon.events("etcd is unreachable")[-1]["why"])
        with fails("UNAVAILABLE", "Connection refused", "corrupt cluster"):
            daemon.status()
        assert daemon.stop() == 0


def test_a_longer_lease_than_was_asked_is_warned_of(start_daemon, tmp_path):
    warning = "etcd granted a longer lease than --etcd-lease, so a failover takes longer"
    with Cluster(tmp_path, "--election-timeout=2000", size=1) as etcd:
        for asked, warnings in ((3, []), (2, [(2, 3)])):
            flags = ("--etcd", etcd.start().targets, "--etcd-lease", asked)
            daemon = leader_of(start_daemon(*NETWORK, *flags))
            events = daemon.events(warning)
            assert [(it["asked_seconds"], it["granted_seconds"]) for it in events] == warnings
            assert daemon.stop() == 0
