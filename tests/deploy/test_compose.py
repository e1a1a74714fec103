"""The compose file and its certificates, as far as they can be checked without an engine."""

import json
import re
import subprocess

import pytest
import yaml
from support.compose import DOCKERFILE, SERVICES, wait_for
from support.ctl import ROOT, Ctl

MAKE_CERTIFICATES = ROOT / "deploy/make-certificates.sh"


def test_compose_accepts_the_file():
    subprocess.run(["docker-compose", "--profile=ctl", "config", "--quiet"], cwd=ROOT, check=True)


@pytest.mark.parametrize("name", SERVICES)
def test_a_service_is_pinned_and_published_on_loopback_only(name):
    service = SERVICES[name]
    if "image" in service:
        assert re.search(r":v?\d+\.\d+\.\d+$", service["image"])
    else:
        stage = DOCKERFILE.partition(f" AS {service['build']['target']}\n")[2].split("\nFROM ")[0]
        assert "USER 10001:10001" in stage
    assert all(port.startswith("127.0.0.1:") for port in service.get("ports", []))
    mounted = [volume.split(":") for volume in service["volumes"] if volume.startswith(".")]
    assert all((ROOT / source).exists() and mode == "ro" for source, _, mode in mounted)


def test_prometheus_scrapes_the_daemons_service():
    (group,) = yaml.safe_load((ROOT / "deploy/compose/targets.yml").read_text())
    ((service, port),) = (target.split(":") for target in group["targets"])
    assert f"--metrics-listen=0.0.0.0:{port}" in SERVICES[service]["command"]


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
