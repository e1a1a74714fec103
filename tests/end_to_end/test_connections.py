"""Clients that connect and do nothing, or call and do not read, cost others nothing."""

import itertools
import resource
import select
import socket
import struct
from contextlib import suppress
from pathlib import Path

import pytest
from support.api import SERVICE, pb
from support.daemon import TIMEOUT, Client, refusal, wait_until

DROPPED = "bandway_connections_dropped_total"
HEADERS, DATA, SETTINGS, WINDOW_UPDATE = 1, 0, 4, 8


def frame(kind, payload=b"", flags=0, stream=0):
    return struct.pack(">IBBI", len(payload), kind, flags, stream)[1:] + payload


GREETING = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + frame(SETTINGS)
# Lets the daemon send without limit, so that only the socket holds it back.
WIDE_WINDOWS = frame(SETTINGS, struct.pack(">HI", 4, 2**31 - 1)) + frame(
    WINDOW_UPDATE, struct.pack(">I", 2**30)
)


def raw_call(stream, method, request):
    """The HTTP/2 frames of a call. No gRPC library can be made to leave a unary reply unread."""
    fields = {":method": "POST", ":scheme": "http", ":path": f"/{SERVICE.full_name}/{method}"}
    fields |= {":authority": "test", "content-type": "application/grpc", "te": "trailers"}
    block = "".join(f"\0{chr(len(k))}{k}{chr(len(v))}{v}" for k, v in fields.items()).encode()
    body = struct.pack(">BI", 0, request.ByteSize()) + request.SerializeToString()
    return frame(HEADERS, block, 4, stream) + frame(DATA, body, 1, stream)


@pytest.fixture
def connect():
    opened = []

    def connect(daemon, first_words=b""):
        host, port = daemon.target.rsplit(":", 1)
        opened.append(socket.create_connection((host.strip("[]"), int(port)), TIMEOUT))
        with suppress(ConnectionError):
            opened[-1].sendall(first_words)
        return opened[-1]

    yield connect
    for connection in opened:
        connection.close()


def read_to_the_end(connection):
    with suppress(ConnectionResetError):
        while connection.recv(1 << 20):
            pass


def with_descriptors(soft, hard):
    return {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (soft, hard))}


@pytest.mark.parametrize("first_words", [b"", GREETING], ids=["silent", "greeting"])
def test_more_idle_connections_than_descriptors_keep_nobody_out(
    start_daemon, write_network, state, connect, first_words
):
    flags = ("--network", write_network(), "--data-dir", state)
    daemon = start_daemon(*flags, **with_descriptors(100, 200))
    assert resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE) == (200, 200)
    assert daemon.events("serving")[0]["connection_limit"] == 100
    watch = daemon.call("Watch")
    next(watch)
    for _ in range(300):
        connect(daemon, first_words)
    assert Client(daemon.target).compute("A", "B").revision == 1
    assert next(watch).revision == 1
    assert daemon.metrics()[DROPPED] > 200


def test_a_connection_with_a_call_never_makes_way(start_daemon, write_network, connect):
    daemon = start_daemon("--network", write_network(), "--connection-limit", 1)
    watch = daemon.call("Watch")
    next(watch)
    read_to_the_end(connect(daemon, GREETING))
    assert daemon.compute("A", "B").revision == next(watch).revision


def test_it_accepts_again_after_running_out_of_descriptors(line, connect):
    pid = line.process.pid
    assert line.status().revision == 0
    limits = resource.prlimit(pid, resource.RLIMIT_NOFILE)
    in_use = len(list(Path(f"/proc/{pid}/fd").iterdir()))
    resource.prlimit(pid, resource.RLIMIT_NOFILE, (in_use, limits[1]))
    waiting = [connect(line, GREETING) for _ in range(20)][-1]
    assert select.select([waiting], [], [], 0.3)[0] == []
    resource.prlimit(pid, resource.RLIMIT_NOFILE, limits)
    assert waiting.recv(9)[3] == SETTINGS
    assert Client(line.target).compute("A", "B").revision == 1


def test_a_limit_that_the_descriptors_cannot_meet_is_refused():
    if resource.getrlimit(resource.RLIMIT_NOFILE)[1] > 1_000_000:
        pytest.skip("this machine has descriptors for any limit")
    assert "open files" in refusal("--network", "europe85", "--connection-limit", 1_000_000)


def test_idle_connections_are_closed_and_a_quiet_watch_is_not(start_daemon, write_network, connect):
    daemon = start_daemon("--network", write_network(), "--idle-timeout", 1, "--stream-timeout", 1)
    watch = daemon.call("Watch")
    next(watch)
    idle = Client(daemon.target)
    idle.status()
    acknowledged = GREETING + frame(SETTINGS, flags=1)
    silent, halfway, greeted = (connect(daemon, it) for it in (b"", b"PRI", acknowledged))
    read_to_the_end(silent)
    read_to_the_end(halfway)
    ping, goodbye, received = 6, 7, greeted.makefile("rb")
    kinds = []
    while header := received.read(9):
        payload = received.read(int.from_bytes(header[:3]))
        kinds.append(header[3])
        if header[3] == ping:
            greeted.sendall(frame(ping, payload, flags=1))
    assert goodbye in kinds
    assert idle.compute("A", "B").revision == next(watch).revision


@pytest.mark.parametrize(
    ("flags", "windows"),
    [
        (("--unread-limit", 1, "--stream-timeout", 3600), b""),
        (("--unread-limit", 1, "--stream-timeout", 3600), WIDE_WINDOWS),
        (("--stream-timeout", 1), b""),
    ],
    ids=["too much", "too much for the socket", "too long"],
)
def test_a_client_that_does_not_read_its_replies_is_cut_off(
    start_daemon, write_network, connect, flags, windows
):
    names = [f"{number:0>127}" for number in range(200)]
    links = list(itertools.pairwise(names))
    daemon = start_daemon("--network", write_network(links), *flags)
    (lightpath,) = daemon.compute(names[0], names[-1]).lightpaths
    request = pb.GetLightpathRequest(lightpath_id=lightpath.id)  # Its reply has 150 kB.
    calls = b"".join(raw_call(2 * number + 1, "GetLightpath", request) for number in range(100))
    deaf = connect(daemon, GREETING + frame(SETTINGS, flags=1) + windows + calls)
    wait_until(lambda: daemon.metrics()[DROPPED] == 1)
    read_to_the_end(deaf)
    assert daemon.send("GetLightpath", request).lightpath == lightpath
