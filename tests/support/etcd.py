"""A real etcd cluster on free loopback ports."""

import base64
import json
import os
import socket
import subprocess
import urllib.request

from support.daemon import TIMEOUT, wait_until


def reserve_port():
    """A socket that keeps its port from all but a server that names it, also between restarts."""
    holder = socket.socket()
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    return holder


def address(holder):
    return f"127.0.0.1:{holder.getsockname()[1]}"


class Member:
    def __init__(self, folder):
        self.folder = folder
        self.holders = [reserve_port() for _ in range(3)]
        self.target, self.peer, self.metrics_target = map(address, self.holders)
        self.flags = []
        self.process = None

    def start(self):
        if self.process and self.process.poll() is None:
            return
        flags = {
            "name": self.folder.name,
            "data-dir": self.folder,
            "listen-peer-urls": f"http://{self.peer}",
            "initial-advertise-peer-urls": f"http://{self.peer}",
            "listen-metrics-urls": f"http://{self.metrics_target}",
        }
        command = ["etcd", *(f"--{name}={value}" for name, value in flags.items()), *self.flags]
        with self.folder.with_suffix(".log").open("ab") as log:
            self.process = subprocess.Popen(command, stderr=log, env={"PATH": os.environ["PATH"]})

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()

    def is_healthy(self):
        assert self.process.poll() is None, self.folder.with_suffix(".log").read_text()[-3000:]
        try:
            return json.loads(_fetch(f"http://{self.metrics_target}/health"))["health"] == "true"
        except OSError:
            return False

    def leads(self):
        return b"\netcd_server_is_leader 1" in _fetch(f"http://{self.metrics_target}/metrics")


class Cluster:
    """`flags` are for every member. Leaving a `with` kills them all."""

    def __init__(self, folder, *flags, size=3, scheme="http"):
        self.members = [Member(folder / f"etcd-{number}") for number in range(size)]
        self.targets = ",".join(member.target for member in self.members)
        peers = ",".join(f"{it.folder.name}=http://{it.peer}" for it in self.members)
        for member in self.members:
            url = f"{scheme}://{member.target}"
            member.flags = [f"--listen-client-urls={url}", f"--advertise-client-urls={url}"]
            member.flags += [f"--initial-cluster={peers}", *flags]

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for member in self.members:
            member.kill()
            for holder in member.holders:
                holder.close()

    def start(self):
        """Starts the members that are not running, and waits until all are healthy."""
        for member in self.members:
            member.start()
        wait_until(lambda: all(member.is_healthy() for member in self.members))
        return self

    def call(self, path, **request):
        """Through etcd's JSON gateway, such as "kv/range". Bytes are encoded on the way in."""
        body = json.dumps(request, default=lambda data: base64.b64encode(data).decode())
        return json.loads(_fetch(f"http://{self.members[0].target}/v3/{path}", body.encode()))

    def compact(self):
        """Forgets all of etcd's own history."""
        revision = self.call("kv/range", key=b"any")["header"]["revision"]
        self.call("kv/compaction", revision=revision, physical=True)

    def stored(self, prefix):
        """The values under a daemon's --etcd-prefix, by the rest of their keys."""
        reply = self.call("kv/range", key=f"{prefix}:".encode(), range_end=f"{prefix};".encode())
        pairs = (
            [base64.b64decode(pair.get(part, "")) for part in ("key", "value")]
            for pair in reply.get("kvs", [])
        )
        return {key.decode().removeprefix(f"{prefix}:"): value for key, value in pairs}


def _fetch(url, body=None):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(url, body, TIMEOUT) as response:
        return response.read()
