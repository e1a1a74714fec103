"""The gauges of circuits, as a daemon shows them and as its snapshot implies, without zeros."""

from collections import Counter

from support.api import pb

NAMES = (
    "bandway_circuits{",
    "bandway_troubled_circuits{",
    "bandway_lightpath_violations{",
    "bandway_lightpaths_violating",
    "bandway_lightpaths_away",
    "bandway_links_in_maintenance",
)


def troubled(state, label, priority):
    return f'bandway_troubled_circuits{{label="{label}",priority="{priority}",state="{state}"}}'


def circuit_gauges(daemon):
    return {name: n for name, n in daemon.metrics().items() if n and name.startswith(NAMES)}


def expected_circuit_gauges(daemon):
    parts = [pb.SNAPSHOT_PART_NETWORK, pb.SNAPSHOT_PART_LIGHTPATHS, pb.SNAPSHOT_PART_CIRCUITS]
    snapshot, gauges = daemon.snapshot(parts=parts), Counter()
    for circuit in snapshot.circuits:
        state = pb.CircuitState.Name(circuit.state).removeprefix("CIRCUIT_STATE_").lower()
        gauges[f'bandway_circuits{{state="{state}"}}'] += 1
        gauges[troubled(state, circuit.label, circuit.priority)] += state != "up"
    for lightpath in snapshot.lightpaths:
        gauges["bandway_lightpaths_violating"] += bool(lightpath.violations)
        gauges["bandway_lightpaths_away"] += bool(lightpath.home)
        for violation in lightpath.violations:
            kind = pb.ViolationKind.Name(violation.kind).removeprefix("VIOLATION_KIND_").lower()
            gauges[f'bandway_lightpath_violations{{kind="{kind}"}}'] += 1
    gauges["bandway_links_in_maintenance"] = sum(link.maintenance for link in snapshot.link_states)
    return dict(+gauges)
