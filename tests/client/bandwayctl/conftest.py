import json
import socket

import pytest
from support.ctl import Ctl, serving
from support.line import NETWORK, light


@pytest.fixture(scope="session")
def line_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("network") / "line.json"
    path.write_text(json.dumps(NETWORK))
    return path


@pytest.fixture
def ctl(line_file, start_daemon):
    """For a daemon on the empty line."""
    return Ctl(start_daemon("--network", line_file).target)


@pytest.fixture(scope="session")
def lit(line_file):
    """For a daemon on the lit line, which tests must leave as it is. `ids` are its lightpaths'."""
    with serving("--network", line_file) as target:
        ctl = Ctl(target)
        ctl.ids = light(ctl)
        yield ctl


@pytest.fixture
def closed_port():
    """A target that refuses connections, and that nobody else can take meanwhile."""
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{holder.getsockname()[1]}"
