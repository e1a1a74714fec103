"""Bandway's services of the compose file, run as plain processes: their own commands and
environments, with their volumes in a scratch folder and their ports on loopback."""

import contextlib
import json
import re
import socket
import subprocess
import time

import yaml
from support.ctl import PROGRAM, ROOT, environment

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
DOCKERFILE = (ROOT / "Dockerfile").read_text()
HEALTH_CHECK = json.loads(re.search(r"HEALTHCHECK [^[]*(\[.*\])", DOCKERFILE)[1])


def wait_for(condition):
    deadline = time.monotonic() + 90
    while time.monotonic() < deadline:
        with contextlib.suppress(OSError):
            if condition():
                return
        time.sleep(0.2)
    raise TimeoutError


def free_addresses(count):
    with contextlib.ExitStack() as held:
        sockets = [held.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [f"127.0.0.1:{one.getsockname()[1]}" for one in sockets]


class Stack:
    def __init__(self, folder):
        self.folder = folder
        self.target, self.metrics_address, self.spare_address = free_addresses(3)

    def _localize(self, name, text):
        for volume in SERVICES[name]["volumes"]:
            source, target = volume.split(":")[:2]
            text = text.replace(target, str((ROOT if source[0] == "." else self.folder) / source))
        text = re.sub(r"(bandwayd|0\.0\.0\.0):50051", self.target, text)
        return text.replace("0.0.0.0:9464", self.metrics_address)

    def _environment(self, name):
        path = f"{PROGRAM.parent}:{ROOT / 'deploy'}:{environment()['PATH']}"
        variables = {"BANDWAY_TARGET": self.target, "STATE_DIRECTORY": "/var/lib/bandway"}
        variables |= SERVICES[name].get("environment", {})
        return environment(PATH=path, **{k: self._localize(name, v) for k, v in variables.items()})

    def _command(self, name, extra):
        """The service's command, in which `extra` flags replace those of the same name."""
        service = SERVICES[name]
        stage = DOCKERFILE.partition(f" AS {service['build']['target']}\n")[2]
        entrypoint = service.get("entrypoint") or json.loads(re.search("ENTRYPOINT (.*)", stage)[1])
        replaced = {word.split("=")[0] for word in extra}
        kept = [word for word in service.get("command", []) if word.split("=")[0] not in replaced]
        return [self._localize(name, word) for word in (*entrypoint, *kept, *extra)]

    def run_service(self, name, *extra):
        return subprocess.check_output(self._command(name, extra), env=self._environment(name))

    def running_service(self, name, *extra):
        return self.running(self._command(name, extra), env=self._environment(name))

    def healthy(self):
        return subprocess.run(HEALTH_CHECK, env=self._environment("bandwayd")).returncode == 0

    @staticmethod
    @contextlib.contextmanager
    def running(command, **options):
        with subprocess.Popen(command, **options) as process:
            try:
                yield process
            finally:
                process.terminate()
