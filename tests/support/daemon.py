"""A real bandwayd on free loopback ports, and a client for it."""

import json
import os
import signal
import subprocess
import time
import urllib.request
from collections import defaultdict
from contextlib import contextmanager
from pathlib import Path

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from support.api import ROOT, Stub, pb

BIN_DIR = Path(os.environ.get("BANDWAY_BIN_DIR", ROOT / "build/bin")).resolve()
FREE_PORTS = {"--listen": "127.0.0.1:0", "--metrics-listen": "127.0.0.1:0"}
TIMEOUT = 60
CHANNELS = defaultdict(list)  # The open ones, by target.


def daemon_command(*flags):
    """bandwayd with `flags`, on free ports and in memory unless they say otherwise."""
    command = [str(BIN_DIR / "bandwayd"), *map(str, flags)]
    for flag, address in FREE_PORTS.items():
        if flag not in command:
            command += [flag, address]
    if {"--data-dir", "--in-memory", "--etcd"}.isdisjoint(command):
        command.append("--in-memory")
    return command


def refusal(*flags):
    """The one line with which bandwayd refuses to start."""
    result = subprocess.run(daemon_command(*flags), capture_output=True, text=True, timeout=TIMEOUT)
    assert result.returncode in (1, 2), result.stderr
    assert result.stdout == ""
    assert result.stderr.count("\n") == 1, result.stderr
    return result.stderr


@contextmanager
def fails(code, *phrases):
    """Expects a call to fail with `code`, such as "NOT_FOUND", and to say each of `phrases`."""
    with pytest.raises(grpc.RpcError) as caught:
        yield
    assert caught.value.code().name == code, caught.value.details()
    for phrase in phrases:
        assert phrase in caught.value.details()


def wait_until(condition):
    deadline = time.monotonic() + TIMEOUT
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


class Client:
    """The API's calls, with their requests' fields as keyword arguments."""

    def __init__(self, target, credentials=None, options=()):
        options = [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1), *options]
        self.target = target
        self.channel = (
            grpc.secure_channel(target, credentials, options)
            if credentials
            else grpc.insecure_channel(target, options)
        )
        self.stub = Stub(self.channel)
        CHANNELS[target].append(self.channel)

    def call(self, method, **fields):
        return self.send(method, getattr(pb, f"{method}Request")(**fields))

    def send(self, method, request):
        return getattr(self.stub, method)(request, timeout=TIMEOUT)

    def send_bytes(self, path, data):
        """The first reply of any kind of RPC, undecoded."""
        return next(self.channel.unary_stream(path)(data, TIMEOUT))

    def compute(self, source, destination, **fields):
        return self.call("ComputeLightpath", source=source, destination=destination, **fields)

    def release(self, *ids, **fields):
        return self.call("Release", lightpath_ids=ids, **fields)

    def status(self):
        return self.call("GetStatus")

    def health(self, service=""):
        """Such as "SERVING"."""
        check = health_pb2_grpc.HealthStub(self.channel).Check
        reply = check(health_pb2.HealthCheckRequest(service=service), timeout=TIMEOUT)
        return reply.ServingStatus.Name(reply.status)

    def snapshot(self, **filters):
        merged = pb.SnapshotResponse()
        for chunk in self.call("Snapshot", **filters):
            merged.MergeFrom(chunk)
        return merged


class Daemon(Client):
    """Has `target` and `metrics_target` (HOST:PORT), `process`, and `log` (JSON lines)."""

    def __init__(self, *flags, log, credentials=None, **popen_options):
        self.log = Path(log)
        with self.log.open("wb") as stderr:
            self.process = subprocess.Popen(
                daemon_command(*flags, "--log-format", "json"), stderr=stderr, **popen_options
            )
        serving = self.wait_for_event("serving")
        self.metrics_target = serving["metrics"]
        super().__init__(serving["address"], credentials)

    def events(self, message):
        """The log lines so far that have this message."""
        lines = self.log.read_text().split("\n")[:-1]
        events = (json.loads(line) for line in lines if line.startswith("{"))
        return [event for event in events if event["message"] == message]

    def wait_for_event(self, message, count=1):
        deadline = time.monotonic() + TIMEOUT
        while len(events := self.events(message)) < count:
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.process.kill()
                raise AssertionError(f"bandwayd never logged {message!r}:\n{self.log.read_text()}")
            time.sleep(0.005)
        return events[count - 1]

    def wait_for_error(self, message, phrase):
        """For a line with this message whose error holds `phrase`."""
        wait_until(lambda: any(phrase in event["error"] for event in self.events(message)))

    def metrics_text(self):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(f"http://{self.metrics_target}/metrics", timeout=TIMEOUT) as response:
            return response.read().decode()

    def metrics(self):
        """Values by series, such as 'bandway_requests_total{outcome="placed"}'."""
        lines = (line for line in self.metrics_text().splitlines() if not line.startswith("#"))
        return {series: float(value) for series, value in (line.rsplit(" ", 1) for line in lines)}

    def enqueue(self, timeout=TIMEOUT, **fields):
        """The future of a ComputeLightpath that now waits in the queue of a busy daemon."""
        depth = self.metrics()["bandway_queue_depth"]
        future = self.stub.ComputeLightpath.future(pb.ComputeLightpathRequest(**fields), timeout)
        wait_until(lambda: self.metrics()["bandway_queue_depth"] != depth)
        return future

    @contextmanager
    def frozen(self):
        """Its connections stay open, and nothing is answered."""
        self.process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self.process.send_signal(signal.SIGCONT)

    def stop(self, how=signal.SIGTERM):
        """Disconnects its clients, signals the daemon, and gives its exit code."""
        for channel in CHANNELS.pop(self.target, []):
            channel.close()  # An idle one would ignore the daemon's goodbye for 2 s.
        self.process.send_signal(how)
        try:
            return self.process.wait(TIMEOUT)
        finally:
            self.process.kill()
