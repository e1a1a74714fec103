"""What the metrics and the log tell of circuits, maintenance and tidying."""

import random
import subprocess
from collections import Counter
from contextlib import suppress

import grpc
import pytest
from support.circuit_gauges import circuit_gauges, expected_circuit_gauges, troubled
from support.daemon import wait_until

OTHERS = "(others)"


def set_link(daemon, link, state, **fields):
    return daemon.call("SetLinkState", links=[link], state=f"LINK_STATE_{state}", **fields)


def disturb(daemon, rng):
    """Makes one call of any kind that bears on circuits."""
    snapshot = daemon.snapshot()
    link = rng.choice(snapshot.network.links).name
    some = rng.choice(snapshot.lightpaths).id if snapshot.lightpaths else "none"
    protection = rng.choice([None, "PROTECTION_LINK", "PROTECTION_SRLG"])
    terms = {"label": rng.choice("abc"), "priority": rng.randint(-1, 1), "protection": protection}
    ends = rng.sample("ABCDE", 2)
    request = {"source": ends[0], "destination": ends[1], "bidirectional": rng.random() < 0.5}
    request |= terms | {"constraints": {"max_length_km": 500}}
    state = rng.choice(["LINK_STATE_UP", "LINK_STATE_UP", "LINK_STATE_DOWN"])
    risks = {"names": rng.sample(["duct"], rng.randint(0, 1))}
    correction = {"link": link, "length_km": rng.choice([100, 450]), "srlgs": risks}
    method, fields = rng.choice(
        [
            *[("ComputeLightpath", request)] * 3,
            *[("SetLinkState", {"links": [link], "state": state, "restore": rng.random() < 0.5})]
            * 3,
            ("SetLinkState", {"links": [link], "maintenance": rng.random() < 0.3}),
            ("Release", {"lightpath_ids": [some]}),
            ("Reroute", {"circuit_id": some, "home": rng.random() < 0.5}),
            ("UpdateCircuit", {"circuit_id": some, **terms}),
            ("UpdateCircuit", {"circuit_id": some, "protection": "PROTECTION_UNSPECIFIED"}),
            ("UpdateNetwork", {"update": {"set_links": [correction]}}),
        ]
    )
    with suppress(grpc.RpcError):
        daemon.call(method, **fields)


def test_the_gauges_follow_every_change_and_a_restart(start_daemon, write_network, state):
    links = "A-B B-C C-D D-E E-A A-C B-D"
    daemon = start_daemon("--network", write_network(links, wavelengths=32), "--data-dir", state)
    daemon.compute(
        "A", "D", label="a", protection="PROTECTION_SRLG", constraints={"max_length_km": 500}
    )
    daemon.compute("A", "B")
    set_link(daemon, "A-B", "DOWN", restore=True, maintenance=True)
    worse = [{"link": it, "length_km": 300, "srlgs": {"names": ["duct"]}} for it in links.split()]
    daemon.call("UpdateNetwork", update={"set_links": worse})
    assert len(circuit_gauges(daemon)) == 8  # All but those of circuits that are down.
    rng = random.Random(2)
    for step in range(80):
        assert circuit_gauges(daemon) == expected_circuit_gauges(daemon), step
        disturb(daemon, rng)

    daemon.call("SetLinkState", nodes=["A"], state="LINK_STATE_DOWN", maintenance=True)
    gauges = circuit_gauges(daemon)
    assert gauges == expected_circuit_gauges(daemon)
    assert daemon.stop() == 0
    assert circuit_gauges(start_daemon("--data-dir", state)) == gauges


@pytest.mark.parametrize(
    ("most", "named"), [(0, {}), (2, {("z", 5): 2, (r"a \"b\" \\ \n{ü}", 0): 1})]
)
def test_the_highest_priorities_are_named(start_daemon, write_network, most, named):
    daemon = start_daemon("--network", write_network(wavelengths=8), "--metrics-circuits", most)
    for label, priority in (("b", 0), ("low", -1), ("z", 5), ('a "b" \\ \n{ü}', 0), ("z", 5)):
        daemon.compute("A", "B", label=label, priority=priority, bidirectional=True)
    set_link(daemon, "A-B", "DOWN")
    expected = named | {(OTHERS, OTHERS): 5 - sum(named.values())}
    assert {name: n for name, n in circuit_gauges(daemon).items() if "troubled" in name} == {
        troubled("down", *name): n for name, n in expected.items()
    }
    check = ["promtool", "check", "metrics"]
    done = subprocess.run(check, input=daemon.metrics_text(), capture_output=True, text=True)
    assert (done.returncode, done.stdout + done.stderr) == (0, "")


def test_only_what_happened_to_a_lightpath_is_counted_and_logged(start_daemon, write_network):
    def counted():
        now = Counter({name: n for name, n in daemon.metrics().items() if "_total" in name})
        new = now - before
        before.update(new)
        kinds = ("bandway_moved", "bandway_released", "bandway_circuit", "bandway_network")
        return {
            name.removeprefix("bandway_"): n for name, n in new.items() if name.startswith(kinds)
        }

    def share_a_duct(name, *links):
        ducts = [{"link": link, "srlgs": {"names": [name]}} for link in links]
        daemon.call("UpdateNetwork", update={"set_links": ducts})
        assert counted() == {"network_updates_total": 1}

    daemon, before = start_daemon("--network", write_network("A-B A-C C-B A-D D-E E-B")), Counter()
    (working,) = daemon.compute("A", "B").lightpaths
    update = {"circuit_id": working.id, "label": "bank", "priority": -3}
    circuit = daemon.call("UpdateCircuit", **update, protection="PROTECTION_LINK").circuit
    daemon.call("UpdateCircuit", **update)
    assert counted() == {"circuit_updates_total": 1}
    backup = circuit.lightpath_ids[1:]
    (event,) = daemon.events("circuit updated")
    told = {"circuit": circuit.id, "label": "bank", "priority": -3, "pinned": False}
    assert event.items() >= (told | {"placed": backup, "moved": [], "released": []}).items()

    share_a_duct("one", "A-B", "A-C")
    daemon.call("UpdateCircuit", **update, protection="PROTECTION_SRLG")
    assert counted() == {"circuit_updates_total": 1, 'moved_total{cause="update"}': 1}

    share_a_duct("two", "A-B", "A-D")
    assert len(daemon.call("Reroute", lightpath_id=backup[0]).lightpath_changes) == 2
    assert counted() == {'moved_total{cause="reroute"}': 1}
    assert daemon.events("rerouted")[0]["lightpaths"] == backup

    share_a_duct("three", "A-B", "A-C")
    daemon.release(*backup)
    assert counted() == {"released_total": 1}
    assert daemon.events("released")[0]["lightpaths"] == backup

    daemon.call("UpdateCircuit", **update, protection="PROTECTION_LINK")
    daemon.call("UpdateCircuit", **update, protection="PROTECTION_UNSPECIFIED")
    assert counted() == {"circuit_updates_total": 2, "released_total": 1}
    event = daemon.events("circuit updated")[-1]
    assert (event["circuit"], event["terms"], len(event["released"])) == (working.id, "", 1)


def test_the_log_tells_who_a_cut_hit_and_of_maintenance(start_daemon, write_network):
    def told(message):
        keys = ("level", "circuit", "label", "priority")
        return [tuple(event[key] for key in keys) for event in daemon.events(message)]

    daemon = start_daemon("--network", write_network("A-B B-C C-A"))
    lone = daemon.compute("A", "B", label="lab").lightpaths[0].id
    terms = {"label": "bank", "priority": 7, "protection": "PROTECTION_LINK"}
    pair = daemon.compute("A", "B", **terms).lightpaths[0].group_id
    set_link(daemon, "A-B", "DOWN", validate_only=True)
    set_link(daemon, "A-B", "DOWN", maintenance=True)
    assert told("circuit down") == [("warning", lone, "lab", 0)]
    assert told("circuit unprotected") == [("warning", pair, "bank", 7)]
    set_link(daemon, "A-B", "UP", maintenance=False)
    assert told("circuit up") == [("info", pair, "bank", 7), ("info", lone, "lab", 0)]
    assert [event["links"] for event in daemon.events("links set")] == [
        ["A-B: down, in maintenance"],
        ["A-B: up, maintenance ended"],
    ]


def test_the_saving_is_that_of_a_small_plan(start_daemon, write_network):
    def estimate():
        revision = daemon.status().revision
        wait_until(lambda: daemon.metrics().get("bandway_tidy_revision") == revision)
        return [daemon.metrics()[f"bandway_tidy_{name}"] for name in ("moves", "saving_ratio")]

    network = write_network(wavelengths=8)
    without = start_daemon("--network", network, "--metrics-tidy-interval", 0)
    daemon = start_daemon("--network", network, "--metrics-tidy-interval", 1)
    daemon.compute("A", "D", count=4)
    daemon.release(*(lightpath.id for lightpath in daemon.snapshot().lightpaths[::2]))
    assert estimate() == [1, 0.5]
    (move,) = daemon.call("PlanMoves").moves
    daemon.send("Reroute", move)
    assert estimate() == [0, 0]
    assert "bandway_tidy" not in without.metrics_text()
