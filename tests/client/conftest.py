"""Fixtures for the tests of the clients."""

import socket

import pytest


@pytest.fixture
def closed_port():
    """A HOST:PORT that refuses connections, and that nothing else can take meanwhile."""
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{holder.getsockname()[1]}"
