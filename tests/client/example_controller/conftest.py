import contextlib

import pytest
from support.front import Front

# isort: split
# These import the stubs that support.api has generated.
from example_controller.controller import Controller
from example_controller.service import Service
from support.film import FilmedSwitches


@pytest.fixture
def connect(start_daemon):
    """Gives a controller and its Front, which comes after any other targets."""
    with contextlib.ExitStack() as stack:

        def start(daemon, *other_targets):
            front = Front(daemon)
            stack.callback(front.stop)
            service = Service([*other_targets, front.target])
            stack.callback(service.close)
            return Controller(service, FilmedSwitches()), front

        yield start
