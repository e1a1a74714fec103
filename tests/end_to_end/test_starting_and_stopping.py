"""The daemon's flags, what it refuses to start with, and how it drains."""

import json
import os
import signal
import subprocess

import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from support.daemon import BIN_DIR, TIMEOUT, daemon_command, fails, refusal, wait_until

A_AND_B = '"nodes": [{"name": "A"}, {"name": "Porto"}]'


@pytest.mark.parametrize(
    ("text", "phrases"),
    [
        (f'{{{A_AND_B},\n"wavelengths": 10,\n"band_size": 4}}', ["3", "band_size", "divide"]),
        ('{"nodes": [\n{"name": "A"},\n{"name": "A"}]}', ["3", "nodes[1].name", '"A"']),
        (f'{{{A_AND_B},\n"links": [{{"name": "l", "a": "A", "b": "Prto"}}]}}', ["2", '"Porto"?']),
        (f'{{{A_AND_B},\n"wavelenghts": 8}}', ["2", "wavelenghts"]),
        ('{"nodes": [\n{"name": "A"}', ["2"]),
    ],
)
def test_a_bad_network_is_refused_by_line_and_field(tmp_path, state, text, phrases):
    (tmp_path / "bad.json").write_text(text)
    complaint = refusal("--network", tmp_path / "bad.json", "--data-dir", state)
    after_the_path = complaint.partition("bad.json")[2]
    assert all(phrase in after_the_path for phrase in phrases), complaint
    assert not state.exists()


@pytest.mark.parametrize(
    ("flags", "phrase"),
    [
        ("", "--network europe85"),
        ("--network europe58", "europe85"),
        ("--network europe85 --band-size 5", "divide"),
        ("--network europe85 --in-memory", "excludes"),
        ("--network europe85 --listen 50051", "HOST:PORT"),
        ("--network europe85 --queue-limit 0", "--queue-limit"),
        ("--network europe85 --policy best", "--policy"),
        ("--network europe85 --tls-cert server.pem", "--tls-key"),
        ("--restore missing.json", "missing.json"),
    ],
)
def test_bad_flags_are_refused_before_a_store_is_made(state, flags, phrase):
    assert phrase in refusal(*flags.split(), "--data-dir", state)
    assert not state.exists()


def test_a_busy_port_is_refused_by_name(line, state):
    for flag, address in (("--listen", line.target), ("--metrics-listen", line.metrics_target)):
        complaint = refusal("--network", "europe85", "--data-dir", state, flag, address)
        assert f"{address}: the port is already in use" in complaint and flag in complaint
    assert not state.exists()


def test_a_refusal_is_json_when_the_log_is():
    event = json.loads(refusal("--network", "nowhere.json", "--log-format", "json"))
    assert (event["level"], event["message"]) == ("error", "cannot start")
    assert "nowhere.json" in event["error"]


def test_flags_come_from_a_file_and_the_command_line_wins(start_daemon, tmp_path):
    config = tmp_path / "bandwayd.toml"
    config.write_text('network = "europe85"\nqueue-limit = 7\nwavelengths = 8\n')
    status = start_daemon("--config", config, "--queue-limit", 9).status()
    assert (status.network.nodes, status.network.wavelengths, status.queue_limit) == (85, 8, 9)
    config.write_text("queue-limt = 7\n")
    assert "queue-limt" in refusal("--config", config)


def test_it_is_durable_unless_told_otherwise(tmp_path):
    command = [flag for flag in daemon_command("--network", "europe85") if flag != "--in-memory"]
    kept = {name: text for name, text in os.environ.items() if "STATE" not in name}
    environment = kept | {"HOME": str(tmp_path)}
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True) as process:
        loaded = process.stderr.readline()
        process.terminate()
    assert f"store={tmp_path}/.local/state/bandway" in loaded
    assert (tmp_path / ".local/state/bandway/state.db").exists()
    assert (tmp_path / ".local/state/bandway").stat().st_mode & 0o077 == 0


def test_help_and_version():
    def output(flag):
        return subprocess.check_output([BIN_DIR / "bandwayd", flag], text=True)

    assert "Examples:" in output("--help")
    assert output("--version").startswith("bandwayd 0.")


def test_sigterm_answers_what_was_accepted_and_refuses_the_rest(
    start_busy_daemon, start_daemon, state
):
    daemon, work = start_busy_daemon("--queue-limit", 1_000_000)
    health = health_pb2_grpc.HealthStub(daemon.channel).Watch(health_pb2.HealthCheckRequest())
    assert next(health).status == health_pb2.HealthCheckResponse.SERVING
    accepted = daemon.enqueue(source="A", destination="B")

    daemon.process.send_signal(signal.SIGTERM)
    assert next(health).status == health_pb2.HealthCheckResponse.NOT_SERVING
    health.cancel()
    wait_until(lambda: daemon.metrics()["bandway_serving"] == 0)
    with fails("UNAVAILABLE", "shutting down"):
        daemon.compute("C", "D")
    assert work.result().results
    lit = accepted.result().lightpaths
    assert daemon.stop() == 0
    assert start_daemon("--data-dir", state).snapshot().lightpaths == lit


def test_sighup_is_survived_and_an_open_stream_does_not_prevent_the_exit(line):
    health = health_pb2_grpc.HealthStub(line.channel).Watch(health_pb2.HealthCheckRequest())
    next(health)
    line.process.send_signal(signal.SIGHUP)
    assert line.compute("A", "B").lightpaths
    line.process.send_signal(signal.SIGINT)
    assert line.process.wait(TIMEOUT) == 0
