"""Every failure is one line with the remedy, and an exit code that says what became of a write."""

import contextlib
import json
import re
import shutil
import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc
import pytest
from support.ctl import PROGRAM, ROOT, Ctl, serving
from support.line import A, B


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["compute", "a"], "required: DESTINATION"),
        (["compute", "a", "b", "--count", "0"], "not a whole number from 1"),
        (["compute", "a", "b", "--dry-run", "--request-id", "x"], "not allowed with"),
        (["compute", b"Z\xfcrich", "b"], "is not UTF-8"),
        (["list", "lightpaths", "--label", ""], "must not be empty"),
        (["list", "lightpaths", "--ids", "--json"], "choose one"),
        (["list", "links", "--min-fill", "nan"], "not a number from 0 to 100"),
        (["link", "down"], "name a LINK"),
        (["link", "up", "a", "--force"], 'no flag "--force"; see `bandwayctl link up --help`'),
        (["update", "a"], "say what to change"),
        (["revert", "a", "--all"], "one or the other"),
        (["reroute", "a", "--nodes", "b", "c"], "1 segment and 0 wavelengths"),
        (["tidy", "--max-stretch", "25"], "or a percentage such as 25%"),
        (["network", "set-link", "a"], "say what to correct"),
        (["compute", "a", "b", "--dry"], 'did you mean "--dry-run"?'),
        (["staus"], 'did you mean "status"?'),
        (["compute", "New", "York", "Boston"], "put a name with spaces in quotes"),
        (["list", "lightpaths", "--node", "a", "--node", "b"], "--node: it is given twice"),
        (["list", "links", "--min-fill", "101%"], '"101" is not a number from 0 to 100'),
        (["network", "set-unavailable", "a", "5-3"], "such as 3,16-19"),
        (["network", "set-converters", "a", "many"], 'or "unlimited"'),
        (["release", "a", "--expected-revision", "-1"], "not a whole number from 0"),
        (["status", "--target=-insecure"], "is not HOST:PORT"),
        (["status", "--tls-key", __file__], "go together"),
    ],
)
def test_a_bad_command_line(closed_port, words, cause):
    assert cause in Ctl(closed_port).fails(2, *words)


def test_flags_go_anywhere_and_beat_the_environment(lit, closed_port):
    elsewhere, target = Ctl(closed_port), ["--target", lit.target]
    before = elsewhere.text("--json", *target, "list", "nodes")
    assert json.loads(before)["matching"] == 5
    assert elsewhere.text("list", *target, "nodes", "--json") == before
    assert " 127.0.0.1:50051 " in Ctl("").text("status", "--print-command")


def test_no_daemon(closed_port):
    line = Ctl(closed_port).fails(5, "compute", A, B)
    assert f"no daemon listens on {closed_port}; start one" in line


def test_no_grpcurl(closed_port, tmp_path):
    alone = shutil.copy(PROGRAM, tmp_path)
    env = {"PATH": str(tmp_path), "BANDWAY_TARGET": closed_port}
    done = subprocess.run(
        [sys.executable, alone, "status"], env=env, capture_output=True, text=True
    )
    assert done.returncode == 1
    assert re.fullmatch(r"bandwayctl: grpcurl is not installed; .*install-grpcurl.*\n", done.stderr)
    assert "cannot run" in Ctl(closed_port, BANDWAY_GRPCURL=str(tmp_path / "no")).fails(1, "status")


def test_another_grpc_server():
    server = grpc.server(ThreadPoolExecutor(1))
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    try:
        assert "is not a Bandway daemon" in Ctl(f"127.0.0.1:{port}").fails(5, "status")
    finally:
        server.stop(0)


class LosingProxy:
    """Passes one connection on to the daemon, but not the reply that holds a lightpath's id."""

    def __init__(self, target, hang_up):
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.target = f"127.0.0.1:{self.listener.getsockname()[1]}"
        self.lost = threading.Event()
        threading.Thread(target=self.serve, args=(target, hang_up), daemon=True).start()

    def serve(self, target, hang_up):
        with self.listener:
            client, _ = self.listener.accept()
        with client, socket.create_connection(tuple(target.split(":"))) as daemon:
            forward = threading.Thread(target=self.pump, args=(client, daemon), daemon=True)
            forward.start()
            while (data := daemon.recv(65536)) and not re.search(rb"lp-\w+-\d", data):
                client.sendall(data)
            self.lost.set()
            if hang_up:
                client.shutdown(socket.SHUT_RDWR)
            forward.join()

    @staticmethod
    def pump(source, sink):
        with contextlib.suppress(ConnectionError):
            while data := source.recv(65536):
                sink.sendall(data)


@pytest.mark.parametrize("ending", ["hang-up", "timeout", signal.SIGINT, signal.SIGTERM])
def test_a_lost_reply_names_the_request_id_that_recovers_it(ctl, ending):
    proxy = LosingProxy(ctl.target, hang_up=ending == "hang-up")
    timeout = "2" if ending == "timeout" else "30"
    words = [PROGRAM, "compute", A, B, "--target", proxy.target, "--timeout", timeout]
    with subprocess.Popen(words, env=ctl.env, stderr=subprocess.PIPE, text=True) as process:
        assert proxy.lost.wait(30)
        if isinstance(ending, signal.Signals):
            process.send_signal(ending)
        (line,) = process.stderr.read().splitlines()
    assert process.returncode == 6 and "may or may not" in line

    (lightpath,) = ctl.json("compute", A, B, line.split()[-1])["lightpaths"]
    assert ctl.text("list", "lightpaths", "--ids").split() == [lightpath["id"]]


def test_a_lost_reply_is_recovered_from_the_next_target(ctl):
    proxy = LosingProxy(ctl.target, hang_up=True)
    (lightpath,) = Ctl(f"{proxy.target},{ctl.target}").json("compute", A, B)["lightpaths"]
    assert proxy.lost.is_set()
    assert ctl.text("list", "lightpaths", "--ids").split() == [lightpath["id"]]


def test_a_write_stays_in_doubt_when_later_targets_refuse_to_connect(ctl, closed_port):
    proxy = LosingProxy(ctl.target, hang_up=True)
    line = Ctl(f"{proxy.target},{closed_port}").fails(6, "compute", A, B, "--timeout", "2")
    assert "no leader answered within 2 s" in line and "--request-id=" in line


def test_a_lost_read_is_unreachable(lit):
    Ctl(LosingProxy(lit.target, hang_up=True).target).fails(5, "snapshot")


def test_a_closed_or_full_output(lit):
    pipes = {"env": lit.env, "stderr": subprocess.PIPE}
    with subprocess.Popen([PROGRAM, "snapshot"], stdout=subprocess.PIPE, **pipes) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141
    with Path("/dev/full").open("w") as full:
        done = subprocess.run([PROGRAM, "snapshot", "--json"], stdout=full, **pipes)
    assert done.returncode == 1 and b"No space left" in done.stderr


@pytest.fixture(scope="module")
def secured(line_file, tmp_path_factory):
    """The target of a daemon under mutual TLS, and the folder of the certificates."""
    tls = tmp_path_factory.mktemp("tls")
    maker = ROOT / "deploy/make-certificates.sh"
    subprocess.run([maker, tls, "pce.test", "viewer", "operator", "stranger"], check=True)
    subprocess.run([maker, tls / "other", "pce.test", "operator"], check=True)
    (tls / "roles.json").write_text('{"read": ["viewer"], "provision": ["operator"]}')
    with serving(
        *("--network", line_file, "--roles", tls / "roles.json"),
        *("--tls-cert", tls / "server.crt", "--tls-key", tls / "server.key"),
        *("--tls-client-ca", tls / "ca.crt"),
    ) as target:
        yield target, tls


def client(secured, name):
    target, tls = secured
    settings = {"BANDWAY_TLS_CA": f"{tls}/ca.crt", "BANDWAY_TLS_SERVER_NAME": "pce.test"}
    if name:
        settings |= {
            "BANDWAY_TLS_CERT": f"{tls}/{name}.crt",
            "BANDWAY_TLS_KEY": f"{tls}/{name}.key",
        }
    return Ctl(target, **settings)


def test_roles(secured):
    assert client(secured, "viewer").json("status")["caller"] == "viewer"
    assert "provision" in client(secured, "viewer").fails(4, "compute", A, B)
    assert client(secured, "operator").json("compute", A, B)["lightpaths"]
    assert client(secured, None).fails(4, "status") == (
        "bandwayctl: this daemon asks for a client certificate; give --tls-cert and --tls-key"
    )
    assert client(secured, "stranger").fails(4, "status") == (
        """bandwayctl: the certificate's name "stranger" has no role; """
        "add it to the daemon's --roles"
    )


def test_tls_mistakes(secured, lit):
    target, tls = secured
    viewer = client(secured, "viewer")
    assert "give --tls-ca if" in Ctl(target).fails(5, "status")
    assert "give --tls-ca the" in viewer.fails(5, "status", "--tls-ca", tls / "other/ca.crt")
    assert "give --tls-server-name" in viewer.fails(5, "status", "--tls-server-name", "wrong.test")
    assert "the daemon uses no TLS" in viewer.fails(5, "status", "--target", lit.target)
    assert "take PEM files" in viewer.fails(1, "status", "--tls-ca", tls / "roles.json")
    assert "cannot read" in viewer.fails(1, "status", "--tls-ca", tls / "absent.crt")
    assert "--tls-cert" in client(secured, "other/operator").fails(5, "status")
