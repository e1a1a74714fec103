"""The compose file and its certificates, as far as they can be checked without an engine."""

import json
import re
import subprocess

import pytest
import yaml
from support.compose import DOCKERFILE, REPLICATED, REPLICATED_FILES, SERVICES, wait_for
from support.ctl import ROOT, Ctl

MAKE_CERTIFICATES = ROOT / "deploy/make-certificates.sh"


@pytest.mark.parametrize("files", [REPLICATED_FILES[:1], REPLICATED_FILES], ids=len)
def test_compose_accepts_the_files(files):
    command = ["docker-compose", *(f"--file={it}" for it in files), "--profile=ctl", "config"]
    subprocess.run([*command, "--quiet"], cwd=ROOT, check=True)


@pytest.mark.parametrize(
    "service", [*SERVICES.values(), *REPLICATED.values()], ids=[*SERVICES, *REPLICATED]
)
def test_a_service_is_pinned_and_published_on_loopback_only(service):
    if "image" in service:
        assert re.search(r":v?\d+\.\d+\.\d+$", service["image"])
    else:
        stage = DOCKERFILE.partition(f" AS {service['build']['target']}\n")[2].split("\nFROM ")[0]
        assert "USER 10001:10001" in stage
    assert all(port.startswith("127.0.0.1:") for port in service.get("ports", []))
    mounted = [volume.split(":") for volume in service["volumes"] if volume.startswith(".")]
    assert all((ROOT / source).exists() and mode == "ro" for source, _, mode in mounted)


@pytest.mark.parametrize("services", [SERVICES, REPLICATED], ids=["single", "replicated"])
def test_prometheus_scrapes_every_daemon(services):
    (mount,) = (it for it in services["prometheus"]["volumes"] if "targets.yml" in it)
    (group,) = yaml.safe_load((ROOT / mount.partition(":")[0]).read_text())
    assert group["targets"] == [
        word.replace("--metrics-listen=0.0.0.0", name)
        for name, service in services.items()
        for word in service.get("command", [])
        if word.startswith("--metrics-listen=")
    ]


def test_the_replicas_differ_from_the_single_daemon_only_by_etcd():
    for name in ("bandwayd", "bandwayd-2"):
        advertise, _, *rest = REPLICATED[name]["command"]
        assert (advertise, rest) == (f"--advertise={name}:50051", SERVICES["bandwayd"]["command"])


@pytest.mark.parametrize(
    "daemon", [SERVICES["bandwayd"], REPLICATED["bandwayd"], REPLICATED["bandwayd-2"]]
)
def test_a_daemon_sees_files_that_are_replaced_and_keeps_its_state(daemon):
    mounts = {target: source for source, target, *_ in (it.split(":") for it in daemon["volumes"])}
    files = re.findall(r"--(?:roles|tls-[\w-]+)=(\S+)", " ".join(daemon["command"]))
    assert len(files) == 4 and all(file.rpartition("/")[0] in mounts for file in files)
    assert mounts["/var/lib/bandway"].startswith("state")


def test_etcd_is_bounded_as_the_manual_says():
    flags = re.findall(
        r"--(auto-compaction-\w+|snapshot-count)=(\w+)", (ROOT / "docs/replication.md").read_text()
    )
    documented = {f"ETCD_{name.upper().replace('-', '_')}": value for name, value in flags}
    assert len(documented) == 3
    for member in ("etcd-1", "etcd-2", "etcd-3"):
        assert documented.items() <= REPLICATED[member]["environment"].items()


def test_each_replica_keeps_a_mark_that_outlives_its_container(replicated):
    for volume in ("state", "state-2"):
        wait_for(lambda volume=volume: any((replicated.folder / volume).glob("etcd-mark-*")))


def test_the_replicated_load_outlives_its_leader(replicated):
    def status():
        return json.loads(replicated.run_service("ctl", "status", "--json"))

    with replicated.running_service("load") as load:
        wait_for(lambda: status()["totals"]["lightpaths"] > 0)
        replicated.first_leader.terminate()
        assert replicated.first_leader.wait() == 0
        revision = status()["revision"]
        wait_for(lambda: status()["revision"] > revision)
    after = status()
    assert (load.returncode, after["storage"], after["totals"]["lightpaths"]) == (0, "etcd", 0)


def test_the_load_comes_and_goes_and_strangers_are_refused(stack):
    def status():
        return json.loads(stack.run_service("ctl", "status", "--json"))

    with stack.running_service("load"):
        wait_for(lambda: status()["totals"]["lightpaths"] > 0)
    after = status()
    assert (after["caller"], after["storage"]) == ("operator", "sqlite")
    assert after["totals"]["lightpaths"] == 0
    Ctl(stack.target, BANDWAY_TLS_CA=str(stack.folder / "tls/ca.crt")).fails(4, "status")


def test_certificates_are_kept_added_and_renewed(tmp_path):
    def make(*arguments):
        subprocess.run([MAKE_CERTIFICATES, tmp_path, *arguments], check=True)
        return {path.name: path.read_bytes() for path in tmp_path.iterdir()}

    def openssl(words):
        subprocess.run(["openssl", *words.split()], cwd=tmp_path, check=True)

    first = make("pce.test,::1", "one")
    assert make("pce.test,::1", "one", "two").items() > first.items()
    assert all(key.stat().st_mode & 0o077 == 0 for key in tmp_path.glob("*.key"))

    openssl("req -x509 -key one.key -subj /CN=one -days 1 -out one.crt")
    make("pce.test,::1,second.test", "one")
    openssl("verify -CAfile ca.crt -purpose sslclient one.crt two.crt")
    openssl("verify -CAfile ca.crt -verify_hostname second.test -verify_ip ::1 server.crt")


@pytest.mark.parametrize("arguments", [["a b"], [""], ["host", "../up"], ["host", "server"]])
def test_bad_certificate_names_are_refused(tmp_path, arguments):
    assert subprocess.run([MAKE_CERTIFICATES, tmp_path / "tls", *arguments]).returncode == 2
    assert not any(tmp_path.iterdir())
