"""TLS, mutual TLS, roles, and reloading them."""

import json
import re
import shutil
import signal
import time

import grpc
import pytest
from support.api import ROOT, SERVICE
from support.certificates import DAY, Authority, install, unusable
from support.daemon import Client, fails, refusal, wait_until

HOST = "pce.example"
ROLES = ["read", "provision", "administer"]
KEPT = "keeping the old certificates and roles"
EXPIRY = 'bandway_certificate_expiry_timestamp_seconds{{flag="{}"}}'
RELOADED = "reloaded certificates and roles"


class Site:
    """An authority, and the files of a daemon at which each role is held by its namesake."""

    def __init__(self, folder):
        folder.mkdir()
        self.authority = Authority(folder)
        self.certificate, self.key = self.authority.issue(HOST)
        self.client_ca = shutil.copy(self.authority.certificate, folder / "clients.pem")
        self.roles = folder / "roles.json"
        self.roles.write_text(json.dumps({role: [role] for role in ROLES}))
        self.tls = ("--network", "europe85", "--tls-cert", self.certificate, "--tls-key", self.key)
        self.mutual = (*self.tls, "--tls-client-ca", self.client_ca, "--roles", self.roles)

    def client(self, daemon, name=None, issuer=None, **options):
        """One that trusts this site, with a certificate for `name` if that is given."""
        files = reversed((issuer or self.authority).issue(name, **options)) if name else ()
        pems = [path.read_bytes() for path in (self.authority.certificate, *files)]
        options = [("grpc.ssl_target_name_override", HOST)]
        return Client(daemon.target, grpc.ssl_channel_credentials(*pems), options)


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path / "site")


@pytest.fixture
def other_site(tmp_path):
    return Site(tmp_path / "other")


def documented_roles():
    """The role of each RPC, as its comment in the proto states it."""
    proto = (ROOT / "proto/bandway/v1/service.proto").read_text()
    proto = re.sub(r"\s*\n\s*(//)?\s*", " ", proto)
    return {method: role for role, method in re.findall(r"Role: (\w+)\. rpc (\w+)\(", proto)}


def code_of(client, path):
    """How a call ends that no handler would carry out, since it has an unknown field."""
    try:
        client.send_bytes(path, b"\xc0\x3e\x01")
    except grpc.RpcError as error:
        return error.code().name
    return "OK"


def test_every_rpc_under_every_role_and_none(start_daemon, site):
    daemon = start_daemon(*site.mutual)
    needs = documented_roles()
    assert list(needs) == [method.name for method in SERVICE.methods]
    reflection = "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"
    for name in (None, "stranger", *ROLES):
        client = site.client(daemon, name)
        held = ROLES[: ROLES.index(name) + 1] if name in ROLES else []
        denied = "PERMISSION_DENIED" if name else "UNAUTHENTICATED"
        for method, role in needs.items():
            expected = "INVALID_ARGUMENT" if role in held else denied
            assert code_of(client, f"/{SERVICE.full_name}/{method}") == expected, (name, method)
        assert code_of(client, reflection) == ("OK" if held else denied)
        assert code_of(client, f"/{SERVICE.full_name}/NotYetGivenARole") == denied
        assert client.health() == "SERVING"
    metrics = daemon.metrics()
    assert metrics['bandway_rpcs_total{code="PERMISSION_DENIED",method="Release"}'] == 2
    assert not any("NotYetGivenARole" in series for series in metrics)


def test_each_change_is_logged_with_who_made_it(start_daemon, site):
    site.roles.write_text('{"read": ["viewer", "ana"], "provision": ["sdn 1", "ana"]}')
    daemon = start_daemon(*site.mutual)
    (lightpath,) = site.client(daemon, "sdn 1").compute("Lisbon", "Oslo").lightpaths
    with fails("PERMISSION_DENIED", 'needs the role provision, and "viewer" has read'):
        site.client(daemon, "viewer").release(lightpath.id)
    ana = site.client(daemon, "ana")
    ana.call("Batch", operations=[{"release": {"lightpath_ids": [lightpath.id]}}])
    assert ana.status().caller == "ana"
    events = daemon.events("placed") + daemon.events("released")
    logged = [(event["caller"], event["revision"], event["lightpaths"]) for event in events]
    assert logged == [("sdn 1", 1, [lightpath.id]), ("ana", 2, [lightpath.id])]


def test_plaintext_and_another_authority_get_nowhere(start_daemon, site, other_site):
    daemon = start_daemon(*site.mutual)
    outsider = site.client(daemon, "administer", issuer=other_site.authority)
    for client in (Client(daemon.target), outsider):
        with fails("UNAVAILABLE"):
            client.compute("Lisbon", "Oslo")
    assert site.client(daemon, "read").status().revision == 0


def test_tls_alone_lets_anyone_in(start_daemon, site):
    daemon = start_daemon(*site.tls)
    assert site.client(daemon).compute("Lisbon", "Oslo").lightpaths
    assert site.client(daemon, "administer").status().caller == "anonymous"
    with fails("UNAVAILABLE"):
        daemon.status()


def test_new_roles_hold_for_open_connections_and_broken_ones_are_ignored(start_daemon, site):
    daemon = start_daemon(*site.mutual)
    client = site.client(daemon, "provision")
    site.roles.write_text('{"read": [')
    daemon.process.send_signal(signal.SIGHUP)
    assert "roles.json" in daemon.wait_for_event(KEPT)["error"]
    assert client.compute("Lisbon", "Oslo").lightpaths
    site.roles.write_text('{"read": ["provision"]}')
    daemon.wait_for_event(RELOADED)  # It needs no signal.
    with fails("PERMISSION_DENIED"):
        client.compute("Lisbon", "Oslo")


def test_a_watch_ends_when_its_role_is_taken_away(start_daemon, site):
    daemon = start_daemon(*site.mutual)
    ousted, kept = (site.client(daemon, name).call("Watch") for name in ("read", "provision"))
    assert next(ousted).revision == next(kept).revision == 0
    site.roles.write_text('{"provision": ["provision"]}')
    with fails("PERMISSION_DENIED", "has no role"):
        next(ousted)
    assert site.client(daemon, "provision").compute("Oslo", "Rome").revision == next(kept).revision


def test_certificates_are_rotated_without_a_restart(start_daemon, site, other_site):
    daemon = start_daemon(*site.mutual)
    connected = site.client(daemon, "read")
    connected.status()
    shutil.copy(other_site.certificate, site.certificate)
    daemon.process.send_signal(signal.SIGHUP)
    halfway = daemon.wait_for_event(KEPT)
    assert "is not the key of" in halfway["error"]
    assert site.client(daemon, "provision").status().caller == "provision"

    shutil.copy(other_site.client_ca, site.client_ca)
    shutil.copy(other_site.key, site.key)
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_for_event(RELOADED)
    assert other_site.client(daemon, "read").status().caller == "read"
    assert connected.status().caller == "read"
    with fails("UNAVAILABLE"):
        other_site.client(daemon, "administer", issuer=site.authority).status()


def test_an_unusable_certificate_is_refused_and_never_replaces_one_that_works(start_daemon, site):
    daemon = start_daemon(*site.mutual)
    expiry = daemon.metrics()[EXPIRY.format("tls-cert")]
    for phrase, options in unusable("serverAuth").items():
        install(site.authority.issue("next", f"DNS:{HOST}", **options), site.certificate, site.key)
        daemon.process.send_signal(signal.SIGHUP)
        complaint = refusal(*site.mutual)
        assert phrase in complaint and str(site.certificate) in complaint
        daemon.wait_for_error(KEPT, complaint.removeprefix("bandwayd: ").strip())
        assert site.client(daemon, "read").status().caller == "read"
    assert not daemon.events(RELOADED) and daemon.metrics()[EXPIRY.format("tls-cert")] == expiry

    site.roles.write_text("{}")  # The bad certificate holds up no change of roles.
    daemon.process.send_signal(signal.SIGHUP)
    assert daemon.wait_for_event(RELOADED)["files"] == [str(site.roles)]
    with fails("PERMISSION_DENIED"):
        site.client(daemon, "read").status()


def test_a_certificate_is_taken_once_it_is_valid(start_daemon, site):
    daemon = start_daemon(*site.tls)
    start = int(time.time()) + 3
    files = site.authority.issue("next", f"DNS:{HOST}", valid=(start, start + DAY))
    install(files, site.certificate, site.key)
    wait_until(lambda: daemon.metrics()[EXPIRY.format("tls-cert")] == start + DAY)
    assert time.time() >= start and site.client(daemon).health() == "SERVING"


def test_authorities_are_refused_only_if_none_works(start_daemon, site, tmp_path):
    now, good, bundle = int(time.time()), site.client_ca.read_text(), ""
    for phrase in ("expired at", "is not valid until", "key too small"):
        bad = Authority(tmp_path, phrase, **unusable("serverAuth")[phrase]).certificate.read_text()
        site.client_ca.write_text(bad)
        assert phrase in refusal(*site.mutual)
        bundle += bad
    soon = Authority(tmp_path, "soon", valid=(now - DAY, now + 1000)).certificate.read_text()
    site.client_ca.write_text(bundle + good + soon)
    daemon = start_daemon(*site.mutual)
    assert daemon.metrics()[EXPIRY.format("tls-client-ca")] == now + 1000
    assert site.client(daemon, "read").status().caller == "read"


def test_roles_go_by_subject_alternative_names_too(start_daemon, site):
    spiffe = "spiffe://example.net/controller"
    roles = {"read": ["ana", "grafana.example.net"], "provision": [spiffe]}
    site.roles.write_text(json.dumps(roles))
    daemon = start_daemon(*site.mutual)

    def client(names, subject="/O=SPIRE"):
        return site.client(daemon, "workload", names=names, subject=subject)

    assert client(f"URI:{spiffe}").compute("Lisbon", "Oslo").lightpaths
    assert daemon.events("placed")[0]["caller"] == spiffe
    assert client(f"DNS:a.example.net,URI:{spiffe}", "/CN=ana").status().caller == spiffe
    viewer = client("DNS:other.example.net,DNS:grafana.example.net")
    assert viewer.status().caller == "grafana.example.net"
    with fails("PERMISSION_DENIED", '"grafana.example.net" has read'):
        viewer.compute("Lisbon", "Oslo")
    with fails("PERMISSION_DENIED", f'names "{spiffe}/2", "*.example.net" have no role'):
        client(f"DNS:*.example.net,URI:{spiffe}/2,email:ana").status()
    with fails("PERMISSION_DENIED", "no name to give a role to"):
        client("").status()


def test_bad_files_are_named_at_the_start(site, other_site):
    for path, text, phrase in [
        (site.roles, '{"write": ["ana"]}', 'no role "write"'),
        (site.roles, '{"read": "ana"}', "list of names"),
        (site.roles, '{"read": ["ana"], "read": []}', "each role once"),
        (site.key, other_site.key.read_text(), "is not the key of"),
        (site.client_ca, "", "certificates in PEM"),
    ]:
        original = path.read_text()
        path.write_text(text)
        complaint = refusal(*site.mutual)
        assert str(path) in complaint and phrase in complaint
        path.write_text(original)


def test_only_loopback_is_served_without_authentication(site):
    """No daemon here gets as far as listening: those that are let through lack a network."""
    tls, mutual = site.tls[2:], site.mutual[2:]
    public, public_metrics = ("--listen", "0.0.0.0:0"), ("--metrics-listen", "0.0.0.0:0")
    for flags in (public, (*public, *tls), (*public, "--allow-unauthenticated-metrics")):
        assert "or give --allow-unauthenticated\n" in refusal(*flags)
    assert "give --allow-unauthenticated-metrics" in refusal(*public_metrics, *mutual)
    for flags in (
        (*public, *mutual),
        (*public, *public_metrics, "--allow-unauthenticated"),
        (*public_metrics, "--allow-unauthenticated-metrics"),
    ):
        assert "name a network" in refusal(*flags)
