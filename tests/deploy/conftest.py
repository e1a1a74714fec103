from contextlib import ExitStack

import pytest
from support.compose import REPLICATED, Stack, wait_for


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    """The compose file's daemon, healthy."""
    stack = Stack(tmp_path_factory.mktemp("volumes"))
    stack.run_service("certificates")
    with stack.running_service(
        "bandwayd", "--log-level=warning", "--metrics-tidy-interval=1"
    ) as daemon:
        wait_for(stack.healthy)
        yield stack
    assert daemon.returncode == 0


@pytest.fixture(scope="module")
def replicated(tmp_path_factory):
    """The replicated compose file's etcd and daemons, of which `first_leader` is a process."""
    stack = Stack(tmp_path_factory.mktemp("volumes"), REPLICATED)
    stack.run_service("certificates")
    with ExitStack() as running:
        for member in ("etcd-1", "etcd-2", "etcd-3"):
            running.callback(running.enter_context(stack.running_service(member)).kill)
        for name in ("bandwayd", "bandwayd-2"):
            (stack.folder / name.replace("bandwayd", "state")).mkdir()  # Its volume.
            daemon = running.enter_context(stack.running_service(name, "--log-level=warning"))
            wait_for(lambda name=name: stack.healthy(name))
            if name == "bandwayd":
                stack.first_leader = daemon
        yield stack
