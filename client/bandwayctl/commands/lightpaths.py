import argparse

from bandwayctl import arguments, views
from bandwayctl.command import Command, Result
from bandwayctl.commands import snapshot
from bandwayctl.errors import Exit, Failure
from bandwayctl.grpcurl import Client
from bandwayctl.listing import listing


def add_arguments(parser: argparse.ArgumentParser) -> None:
    snapshot.add_filters(parser)
    arguments.add_limit(parser)
    parser.add_argument("--ids", action="store_true", help="print only their ids, one a line")


def run(client: Client, flags: argparse.Namespace) -> Result:
    if flags.ids and "json" in flags:
        raise Failure(Exit.USAGE, "--ids and --json are two forms of output; choose one")
    state = client.snapshot({"parts": ["SNAPSHOT_PART_LIGHTPATHS"], **snapshot.filters(flags)})
    if flags.ids:
        return Result({}, [record["id"] for record in state["lightpaths"][: flags.limit]])
    return listing("lightpaths", state["lightpaths"], views.lightpath_table, state, flags)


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
