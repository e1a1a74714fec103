"""Fixtures shared by the Python tests."""

import json

import pytest
from support.daemon import Daemon


@pytest.fixture
def start_daemon(tmp_path):
    """Starts bandwayd with the given flags. Each must still exit cleanly when the test ends."""
    daemons = []

    def start(*flags, **options):
        daemons.append(Daemon(*flags, log=tmp_path / f"bandwayd-{len(daemons)}.log", **options))
        return daemons[-1]

    yield start
    running = [daemon for daemon in daemons if daemon.process.poll() is None]
    exit_codes = [daemon.stop() for daemon in running]
    assert not any(exit_codes), [daemon.log.read_text()[-3000:] for daemon in running]


@pytest.fixture
def write_network(tmp_path):
    """Writes a network file from links such as "A-B B-C" or [("A", "B")], and gives its path."""

    def write(links="A-B B-C C-D", converters=None, **settings):
        ends = [link.split("-") for link in links.split()] if isinstance(links, str) else links
        nodes = [{"name": name} for name in dict.fromkeys(end for pair in ends for end in pair)]
        for node in nodes:
            if node["name"] in (converters or {}):
                node["converters"] = converters[node["name"]]
        network = {
            "name": "test",
            "wavelengths": 4,
            "band_size": 2,
            "nodes": nodes,
            "links": [{"name": f"{a}-{b}", "a": a, "b": b, "length_km": 100} for a, b in ends],
        }
        path = tmp_path / f"network-{len(list(tmp_path.glob('network-*')))}.json"
        path.write_text(json.dumps(network | settings))
        return path

    return write
