import argparse

from bandwayctl import listing, views
from bandwayctl.command import Command, Result
from bandwayctl.commands import snapshot
from bandwayctl.grpcurl import Client


def add_arguments(parser: argparse.ArgumentParser) -> None:
    snapshot.add_filters(parser)
    listing.add_limit_and_ids(parser)


def run(client: Client, flags: argparse.Namespace) -> Result:
    listing.check_form(flags)
    state = client.snapshot({"parts": ["SNAPSHOT_PART_LIGHTPATHS"], **snapshot.filters(flags)})
    return listing.listing("lightpaths", state["lightpaths"], views.lightpath_table, state, flags)


COMMAND = Command(
    "lightpaths",
    "list lightpaths with their routes, oldest first",
    [
        "bandwayctl list lightpaths --source Lisbon",
        "bandwayctl list lightpaths --node Paris --label 'order 1187' --ids",
    ],
    run,
    add_arguments,
)
