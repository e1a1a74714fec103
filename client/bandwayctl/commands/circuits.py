import argparse

from bandwayctl import circuit_views, listing
from bandwayctl.command import Command, Result
from bandwayctl.commands import snapshot
from bandwayctl.grpcurl import Client
from bandwayctl.messages import enum_value, without_unset

# The filters that bandwayctl applies itself: the flag, the field of a Circuit, and which pass.
_MARKS = [
    ("--away", "away_from_home", "are away from home"),
    ("--violations", "violations", "break one of their terms"),
    ("--pinned", "pinned", "are pinned"),
]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    snapshot.add_route_filters(parser, "circuits with lightpaths")
    parser.add_argument("--state", choices=circuit_views.STATES, help="only those in this state")
    for flag, field, which in _MARKS:
        parser.add_argument(flag, dest=field, action="store_true", help=f"only those that {which}")
    listing.add_limit_and_ids(parser)


def run(client: Client, flags: argparse.Namespace) -> Result:
    listing.check_form(flags)
    request = without_unset(
        parts=["SNAPSHOT_PART_CIRCUITS"],
        circuit_state=enum_value(flags.state, "CIRCUIT_STATE_"),
        **snapshot.route_filters(flags),
    )
    state = client.snapshot(request)
    wanted = [field for _, field, _ in _MARKS if getattr(flags, field)]
    circuits = [record for record in state["circuits"] if all(map(record.get, wanted))]
    circuits.sort(key=lambda record: (circuit_views.badness(record["state"]), -record["priority"]))
    return listing.listing("circuits", circuits, circuit_views.circuit_table, state, flags)


COMMAND = Command(
    "circuits",
    "list circuits: the worst state first, then by priority, then the oldest",
    [
        "bandwayctl list circuits --state down",
        "bandwayctl list circuits --away --node Paris",
        "bandwayctl list circuits --violations --ids | xargs -r -n 1 bandwayctl reroute",
    ],
    run,
    add_arguments,
)
