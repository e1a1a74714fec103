"""The services that the compose files build, run as plain processes: their own commands and
environments, with their volumes in a scratch folder and their ports on loopback."""

import contextlib
import json
import re
import subprocess
import time
from collections import defaultdict

import yaml
from support.ctl import PROGRAM, ROOT, environment
from support.etcd import address, reserve_port

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
DOCKERFILE = (ROOT / "Dockerfile").read_text()
HEALTH_CHECK = json.loads(re.search(r"HEALTHCHECK [^[]*(\[.*\])", DOCKERFILE)[1])
REPLICATED_FILES = ["docker-compose.yml", "deploy/compose/replicated.yml"]


def overlay(services, path):
    """As Compose does it: variables and volumes merge, and the other keys are replaced."""
    merged = dict(services)
    for name, changes in yaml.safe_load((ROOT / path).read_text())["services"].items():
        both = [services.get(name, {}), changes]
        mounts = {it.split(":")[1]: it for one in both for it in one.get("volumes", [])}
        variables = {k: v for one in both for k, v in one.get("environment", {}).items()}
        merged[name] = both[0] | changes | {"volumes": [*mounts.values()], "environment": variables}
    return merged


REPLICATED = overlay(SERVICES, REPLICATED_FILES[1])


def wait_for(condition):
    deadline = time.monotonic() + 90
    while time.monotonic() < deadline:
        with contextlib.suppress(OSError):
            if condition():
                return
        time.sleep(0.2)
    raise TimeoutError


class Stack:
    def __init__(self, folder, services=SERVICES):
        self.folder, self.services = folder, services
        self._ports = defaultdict(reserve_port)
        self.target = self.address("bandwayd:50051")

    def address(self, service_and_port):
        return address(self._ports[service_and_port])

    def _localize(self, name, text):
        for volume in self.services[name]["volumes"]:
            source, target = volume.split(":")[:2]
            text = text.replace(target, str((ROOT if source[0] == "." else self.folder) / source))
        text = text.replace("0.0.0.0:", f"{name}:")
        return re.sub(rf"({'|'.join(self.services)}):\d+", lambda it: self.address(it[0]), text)

    def _environment(self, name):
        path = f"{PROGRAM.parent}:{ROOT / 'deploy'}:{environment()['PATH']}"
        variables = {"BANDWAY_TARGET": self.target, "STATE_DIRECTORY": "/var/lib/bandway"}
        variables |= self.services[name].get("environment", {})
        return environment(PATH=path, **{k: self._localize(name, v) for k, v in variables.items()})

    def _command(self, name, extra):
        """The service's command, in which `extra` flags replace those of the same name."""
        service = self.services[name]
        stage = DOCKERFILE.partition(f" AS {service['build']['target']}\n")[2]
        entrypoint = service.get("entrypoint") or json.loads(re.search("ENTRYPOINT (.*)", stage)[1])
        replaced = {word.split("=")[0] for word in extra}
        kept = [word for word in service.get("command", []) if word.split("=")[0] not in replaced]
        return [self._localize(name, word) for word in (*entrypoint, *kept, *extra)]

    def run_service(self, name, *extra):
        return subprocess.check_output(self._command(name, extra), env=self._environment(name))

    def running_service(self, name, *extra):
        return self.running(self._command(name, extra), env=self._environment(name))

    def healthy(self, name="bandwayd"):
        return subprocess.run(HEALTH_CHECK, env=self._environment(name)).returncode == 0

    @staticmethod
    @contextlib.contextmanager
    def running(command, **options):
        with subprocess.Popen(command, **options) as process:
            try:
                yield process
            finally:
                process.terminate()
