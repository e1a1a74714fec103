"""Runs Bandway's services of the compose file in the built images. Part of clean_machine.sh.

Each gets the user, entry point, environment and volumes that Compose would give it. They share
one private loopback, on which the services' names resolve.
"""

import json
import os
import shutil
import signal
import subprocess
import tempfile
import time
import urllib.request
from contextlib import ExitStack
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


def output(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def succeeds(command):
    return subprocess.run(command, capture_output=True).returncode == 0


def wait_until(healthy):
    for _ in range(30):
        if healthy():
            return
        time.sleep(1)
    raise AssertionError("the health check never passed")


class Image:
    def __init__(self, target, cleanup):
        name = f"localhost/bandway-check/{target}"
        self.config = json.loads(output("buildah", "inspect", "-t", "image", name))["Docker"][
            "config"
        ]
        self.container = output("buildah", "from", "--pull-never", name)
        cleanup.callback(output, "buildah", "rm", self.container)
        # Or buildah may mount a volume of its own in place of the one that it is given.
        for volume in self.config["Volumes"] or ():
            output("buildah", "config", f"--volume={volume}-", self.container)
        self.root = Path(output("buildah", "mount", self.container))


class Stack:
    def __init__(self, cleanup):
        self.cleanup = cleanup
        self.volumes = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
        self.images = {target: Image(target, cleanup) for target in ("daemon", "tools")}
        self.hosts = self.volumes / "hosts"
        self.hosts.write_text(f"127.0.0.1 localhost {' '.join(SERVICES)}\n")

    def command(self, name, *arguments, entrypoint=None):
        service = SERVICES[name]
        image = self.images[service["build"]["target"]]
        flags = [f"--env={key}={value}" for key, value in service.get("environment", {}).items()]
        flags += [f"--volume={self.mount(image, volume)}" for volume in service["volumes"]]
        flags += ["--cap-drop=all", "--no-hosts", f"--volume={self.hosts}:/etc/hosts:ro"]
        program = entrypoint or [
            *service.get("entrypoint", image.config["Entrypoint"]),
            *(arguments or service["command"]),
        ]
        return ["buildah", "run", *flags, image.container, "--", *program]

    def mount(self, image, volume):
        source, target, *mode = volume.split(":")
        path = ROOT / source if source.startswith(".") else self.volumes / source
        if not path.exists():  # A new volume takes its owner from the image's folder.
            owner = (image.root / target.lstrip("/")).stat()
            path.mkdir()
            shutil.chown(path, owner.st_uid, owner.st_gid)
        return ":".join([str(path), target, *mode])

    def start(self, name):
        process = subprocess.Popen(self.command(name))
        self.cleanup.callback(stop, process)
        return process

    def start_daemon(self):
        daemon = self.start("bandwayd")
        wait_until(self.healthy)
        return daemon

    def healthy(self):
        check = self.images["daemon"].config["Healthcheck"]["Test"][1:]
        return succeeds(self.command("bandwayd", entrypoint=check))

    def ctl(self, *arguments):
        return json.loads(output(*self.command("ctl", "--json", *arguments)))


def stop(process):
    """Signals the program itself, as an engine would: the last descendant of `buildah run`."""
    if process.poll() is None:
        pid = process.pid
        while children := "".join(
            p.read_text() for p in Path(f"/proc/{pid}/task").glob("*/children")
        ):
            pid = int(children.split()[0])
        os.kill(pid, signal.SIGTERM)
    return process.wait(timeout=30)


def check(stack):
    assert output(*stack.command("bandwayd", entrypoint=["id", "-u"])) == "10001"
    assert not stack.healthy()
    output(*stack.command("certificates"))
    daemon = stack.start_daemon()
    (lightpath,) = stack.ctl("compute", "Lisbon", "Zürich")["lightpaths"]

    load = stack.start("load")
    time.sleep(8)
    status = stack.ctl("status")
    assert status["caller"] == "operator" and status["totals"]["lightpaths"] > 10, status
    with urllib.request.urlopen("http://127.0.0.1:9464/metrics") as page:
        assert b"bandway_serving 1" in page.read()
    stop(load)

    assert stop(daemon) == 0
    assert any((stack.volumes / "state").iterdir())
    stack.images["daemon"] = Image("daemon", stack.cleanup)
    stack.start_daemon()
    assert stack.ctl("list", "lightpaths")["lightpaths"] == [lightpath]


def check_without_compose(stack):
    """The image's own command, and then the manual's `docker run`."""
    image = Image("daemon", stack.cleanup)
    assert list(image.config["Volumes"]) == ["/var/lib/bandway"]
    run = ["buildah", "run", "--cap-drop=all", image.container, "--"]
    published = ["--network", "europe85", "--listen", "0.0.0.0:50051", "--allow-unauthenticated"]
    for arguments in (image.config["Cmd"], published):
        daemon = subprocess.Popen([*run, *image.config["Entrypoint"], *arguments])
        stack.cleanup.callback(stop, daemon)
        wait_until(lambda: succeeds([*run, *image.config["Healthcheck"]["Test"][1:]]))
        assert stop(daemon) == 0


if __name__ == "__main__":
    with ExitStack() as cleanup:
        stack = Stack(cleanup)
        check_without_compose(stack)
        check(stack)
