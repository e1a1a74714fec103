"""Those who read the log and the metrics cannot hold the daemon up."""

import gzip
import http.client
import json
import os
import socket
import subprocess
from contextlib import ExitStack, closing

import pytest
from support.daemon import TIMEOUT, Client, Daemon, daemon_command, wait_until
from support.etcd import Cluster
from support.replicas import leader_of

DROPPED = "bandway_log_lines_dropped_total"


class Unread(Daemon):
    """A daemon whose log is a pipe that is full, and is read only on demand."""

    def __init__(self, *flags, until="serving"):
        source, sink = os.pipe()
        self.pipe = os.fdopen(source, "rb")
        self.process = subprocess.Popen(daemon_command(*flags, "--log-format", "json"), stderr=sink)
        os.close(sink)
        events = {event["message"]: event for event in self.read_until(until)}
        self.metrics_target = events["serving"]["metrics"]
        Client.__init__(self, events["serving"]["address"])
        self.lines = 0
        self.churn()

    def read_until(self, message):
        events = [json.loads(self.pipe.readline())]
        while not events[-1]["message"].startswith(message):
            events.append(json.loads(self.pipe.readline()))
        return events

    def churn(self):
        """Makes 300 KB of log."""
        compute = {"source": "A", "destination": "B", "label": "\x01" * 256}
        reply = self.call("Batch", operations=[{"compute": compute}] * 200)
        self.release(*(it.compute.lightpaths[0].id for it in reply.results))
        self.lines += 201

    def close(self):
        self.process.kill()
        self.process.wait()
        self.pipe.close()


@pytest.fixture
def network(write_network):
    return "--network", write_network("A-B", wavelengths=200)


def test_every_line_reaches_a_reader_that_stalls_or_is_counted(network):
    with closing(Unread(*network)) as daemon:
        assert daemon.metrics()[DROPPED] == 0
        wait_until(lambda: daemon.churn() or daemon.metrics()[DROPPED])
        dropped = daemon.metrics()[DROPPED]
        *changes, gap = daemon.read_until("dropped lines")
        assert (gap["lines"], len(changes)) == (dropped, daemon.lines - dropped)

        revision = daemon.compute("A", "B").revision
        assert [event["revision"] for event in daemon.read_until("placed")] == [revision]
        daemon.pipe.close()
        daemon.compute("A", "B")
        wait_until(lambda: daemon.metrics()[DROPPED] == dropped + 1)
        assert daemon.stop() == 0


def test_a_stalled_reader_blocks_neither_a_failover_nor_an_exit(network, start_daemon, tmp_path):
    with Cluster(tmp_path, size=1) as etcd:
        flags = (*network, "--etcd", etcd.start().targets)
        with closing(Unread(*flags, until="leading")) as old:
            new = start_daemon(*flags)
            new.wait_for_event("standing by")
            assert old.stop() == 0
        assert leader_of(new).status().revision == old.lines
        assert new.stop() == 0


def test_a_refusal_to_start_waits_for_no_reader():
    source, sink = os.pipe2(os.O_NONBLOCK)
    with os.fdopen(source, "rb"), os.fdopen(sink, "wb", buffering=0) as pipe:
        while pipe.write(b"x" * 4096):
            pass
        os.set_blocking(sink, True)
        assert subprocess.run(daemon_command(), stderr=pipe, timeout=TIMEOUT).returncode == 1


def test_idle_connections_give_way_to_a_scrape(line):
    with ExitStack() as stack:
        idle = []
        for number in range(200):
            connection = socket.create_connection(tuple(line.metrics_target.split(":")), TIMEOUT)
            idle.append(stack.enter_context(connection))
            connection.sendall(b"GET /metr" * (number % 2))
        assert line.metrics()["bandway_serving"] == 1
        # The scrape waited for none to time out, since the last ones are still served.
        idle[-1].sendall(b"ics HTTP/1.0\r\n\r\n")
        assert idle[-1].recv(15) == b"HTTP/1.1 200 OK"
        assert idle[0].recv(1) == b""


def test_the_metrics_port_speaks_http(line):
    with closing(http.client.HTTPConnection(line.metrics_target, timeout=TIMEOUT)) as connection:

        def ask(method, path, **headers):
            connection.request(method, path, headers=headers)
            response = connection.getresponse()
            return response.status, response.read()

        status, packed = ask("GET", "/metrics?x=1", **{"Accept-Encoding": "br, gzip"})
        assert status == 200 and b"\nbandway_serving 1\n" in gzip.decompress(packed)
        first = connection.sock
        assert ask("HEAD", "/metrics") == (200, b"")
        assert (ask("GET", "/")[0], ask("DELETE", "/metrics")[0]) == (404, 405)
        assert connection.sock is first
        assert ask("GET", "/metrics", Padding="x" * 9000)[0] == 400
    assert line.metrics()["exposer_scrapes_total"] == 2
