import pytest
from support.compose import Stack, wait_for


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    """The compose file's daemon, healthy."""
    stack = Stack(tmp_path_factory.mktemp("volumes"))
    stack.run_service("certificates")
    with stack.running_service("bandwayd", "--log-level=warning") as daemon:
        wait_for(stack.healthy)
        yield stack
    assert daemon.returncode == 0
