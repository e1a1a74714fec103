"""A name that does not resolve for a long while, as that of a stopped container.

The test runs this file in namespaces of its own, whose only network is a private loopback and whose
only name server is the one below.
"""

import collections
import contextlib
import fcntl
import os
import socket
import struct
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from support.api import ROOT
from support.daemon import TIMEOUT, Daemon
from support.etcd import Cluster
from support.replicas import leader_of
from support.tool import Tool, finish

UNSHARE = ["unshare", "--map-root-user", "--mount", "--net"]
# gRPC's own pauses between so many lookups add up to three minutes, far past any patience here.
FAILURES = 10


def test_the_daemon_and_the_clients_keep_asking(tmp_path):
    if subprocess.run([*UNSHARE, "true"]).returncode != 0:
        pytest.skip("this user may not make namespaces")
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
        "PYTHONPATH": f"{ROOT}/tests:{ROOT}/client:{tmp_path}",
    }
    generate = [ROOT / "client/example_controller/generate-stubs.sh", tmp_path]
    subprocess.run(generate, env=environment, check=True)
    command = [*UNSHARE, sys.executable, __file__, tmp_path]
    subprocess.run(command, env=environment, check=True, timeout=4 * TIMEOUT)


def serve_names(server, asked):
    """Each name is unknown for its first lookups, and 127.0.0.1 from then on."""
    while True:
        query, client = server.recvfrom(512)
        end = query.index(0, 12) + 5
        name, wants_ipv4 = query[12 : end - 4], query[end - 4 : end - 2] == b"\0\1"
        asked[name] += wants_ipv4
        is_known = asked[name] > FAILURES
        answers = is_known and wants_ipv4
        header = struct.pack("!5H", 0x8180 if is_known else 0x8183, 1, answers, 0, 0)
        record = struct.pack("!3HIH4B", 0xC00C, 1, 1, 0, 4, 127, 0, 0, 1)
        server.sendto(query[:2] + header + query[12:end] + record * answers, client)


def isolate(folder):
    own, parents = (Path(f"/proc/{it}/mountinfo").read_text() for it in ("self", os.getppid()))
    assert own != parents, "this must run in a mount namespace of its own"
    server = socket.socket(type=socket.SOCK_DGRAM)
    fcntl.ioctl(server, 0x8914, struct.pack("16sH22x", b"lo", 1))  # SIOCSIFFLAGS, IFF_UP
    server.bind(("127.0.0.1", 53))
    (folder / "resolv.conf").write_text("nameserver 127.0.0.1\nsearch .\n")
    subprocess.run(["mount", "--bind", folder / "resolv.conf", "/etc/resolv.conf"], check=True)
    asked = collections.Counter()
    threading.Thread(target=serve_names, args=(server, asked), daemon=True).start()
    return asked


def main(folder):
    asked = isolate(folder)
    with contextlib.ExitStack() as stack:

        def start(name, *flags):
            daemon = Daemon("--network", "europe85", *flags, log=folder / f"{name}.log")
            stack.callback(daemon.stop)
            return daemon

        def named(name, target):
            return target.replace("127.0.0.1", f"{name}.test")

        etcd = stack.enter_context(Cluster(folder, size=1)).start()
        replica = start("replica", "--etcd", named("etcd", etcd.targets))
        # The load begins only if some target answers, as one that never finds its etcd does.
        standby, daemon = start("standby", "--etcd", "127.0.0.1:1"), start("daemon")
        load = Tool("load", f"{standby.target},{named('load', daemon.target)}").start(
            "--traffic", "zipf", "--requests", 1, "--timeout", TIMEOUT
        )
        stack.callback(load.kill)
        subprocess.run(
            [sys.executable, "-m", "example_controller", named("controller", daemon.target)],
            input=b"provision Oslo Rome\n",
            check=True,
            timeout=2 * TIMEOUT,
        )
        finish(load)
        assert daemon.status().totals.lightpaths == 2
        assert leader_of(replica).compute("Oslo", "Rome").lightpaths
        assert sum(count > FAILURES for count in asked.values()) == 3, asked


if __name__ == "__main__":
    main(Path(sys.argv[1]))
