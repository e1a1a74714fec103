"""How `bandway load` and `bandway map` reach a daemon, and what they say when they cannot."""

import json
from types import SimpleNamespace

import pytest
from support.certificates import Authority
from support.daemon import Daemon
from support.tool import Tool

TRAFFIC = ("--traffic", "zipf", "--requests", 5)
PING = ("--ping", "--requests", 1)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A plaintext, a TLS and a mutual TLS daemon, and the flags that trust the last two."""
    folder = tmp_path_factory.mktemp("site")
    authority = Authority(folder)
    roles = folder / "roles.json"
    roles.write_text(json.dumps({"read": ["viewer"], "provision": ["controller"]}))
    tls = identity(authority, "pce.example")
    mutual = (*tls, "--tls-client-ca", authority.certificate, "--roles", roles)
    trust = ("--tls-ca", authority.certificate, "--tls-server-name", "pce.example")
    daemons = {}
    try:
        for name, flags in {"plain": (), "tls": tls, "mutual": mutual}.items():
            daemons[name] = Daemon("--network", "europe85", *flags, log=folder / f"{name}.log")
        yield SimpleNamespace(authority=authority, trust=trust, **daemons)
    finally:
        exit_codes = [daemon.stop() for daemon in daemons.values()]
    assert not any(exit_codes)


def identity(authority, name):
    certificate, key = authority.issue(name)
    return ("--tls-cert", certificate, "--tls-key", key)


@pytest.mark.parametrize(("command", "flags"), [("load", TRAFFIC), ("load", PING), ("map", ())])
def test_without_a_daemon_it_says_to_start_one(closed_port, command, flags):
    line = Tool(command, closed_port).fails(*flags)
    assert f"{closed_port}: connection refused; start bandwayd" in line


def test_a_target_needs_a_port(closed_port):
    line = Tool("load", closed_port).fails(*PING, "--target", "127.0.0.1:", code=2)
    assert "is not HOST:PORT" in line


def test_the_flag_beats_the_variable_and_proxies_are_ignored(site, closed_port):
    load = Tool("load", closed_port, http_proxy=f"http://{closed_port}", no_proxy="")
    assert load.json(*PING, "--target", site.plain.target)["errors"] == 0


def test_the_metrics_port_is_recognised(site):
    assert "name the port of --listen" in Tool("load", site.plain.metrics_target).fails(*PING)


def test_tls(site):
    assert Tool("load", site.tls.target).json(*TRAFFIC, *site.trust)["placed"] == 5


def test_each_mistake_with_tls_names_its_remedy(site, tmp_path):
    load = Tool("load", site.tls.target)
    stranger = ("--tls-ca", Authority(tmp_path).certificate, *site.trust[2:])
    assert "give --tls-ca" in load.fails(*PING)
    assert "give that with --tls-server-name" in load.fails(*PING, *site.trust[:2])
    assert "not from a trusted authority" in load.fails(*PING, *stranger)
    assert "TLS" in Tool("load", site.plain.target).fails(*PING, *site.trust)


def test_bad_tls_files_are_named(site, tmp_path):
    load = Tool("load", site.mutual.target)
    certificate, _ = site.authority.issue("controller")
    _, other_key = site.authority.issue("viewer")
    assert "missing.pem" in load.fails(*PING, "--tls-ca", tmp_path / "missing.pem")
    assert "holds no CERTIFICATE" in load.fails(*PING, "--tls-ca", other_key)
    assert "give both" in load.fails(*PING, "--tls-cert", certificate, code=2)
    mismatched = (*site.trust, "--tls-cert", certificate, "--tls-key", other_key)
    assert "not the key of --tls-cert" in load.fails(*PING, *mismatched)


def test_mutual_tls_from_the_environment(site):
    certificate, key = site.authority.issue("controller")
    load = Tool(
        "load",
        site.mutual.target,
        BANDWAY_TLS_CA=str(site.authority.certificate),
        BANDWAY_TLS_SERVER_NAME="pce.example",
        BANDWAY_TLS_CERT=str(certificate),
        BANDWAY_TLS_KEY=str(key),
    )
    assert load.json(*TRAFFIC)["placed"] == 5


def test_a_ping_needs_no_certificate_and_traffic_does(site):
    load = Tool("load", site.mutual.target)
    assert load.json(*PING, *site.trust)["errors"] == 0
    assert load.fails(*TRAFFIC, *site.trust).count("give --tls-cert and --tls-key") == 1


def test_a_reader_may_draw_the_map_and_its_traffic_stops_at_once(site):
    viewer = (*site.trust, *identity(site.authority, "viewer"))
    assert "Lisbon" in Tool("map", site.mutual.target).run(*viewer).stdout
    done = Tool("load", site.mutual.target).run(*TRAFFIC, *viewer, "--json", code=1)
    assert json.loads(done.stdout)["errors_by_code"] == {"PERMISSION_DENIED": 1}
    assert "needs the role provision" in done.stderr


def test_a_certificate_from_another_authority_is_explained(site, tmp_path):
    outsider = identity(Authority(tmp_path, "other"), "controller")
    assert "--tls-cert" in Tool("load", site.mutual.target).fails(*TRAFFIC, *site.trust, *outsider)
