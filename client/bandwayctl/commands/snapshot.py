import argparse
from collections.abc import Iterator

from bandwayctl import arguments, files, messages, views
from bandwayctl.command import Command, Result
from bandwayctl.errors import Exit, Failure
from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message
from bandwayctl.text import indented, plural, quote

# The filters of a SnapshotRequest: field, flag, metavar, and which lightpaths pass.
_FILTERS = [
    ("source", "--source", "NODE", "that start at this node"),
    ("destination", "--destination", "NODE", "that end at this node"),
    ("node", "--node", "NODE", "that start at, pass or end at this node"),
    ("link", "--link", "LINK", "that cross this link"),
    ("label", "--label", "TEXT", "with exactly this label"),
    ("waveband_path_id", "--waveband-path", "WAVEBAND_PATH_ID", "that ride this waveband path"),
    ("group_id", "--group", "GROUP_ID", "of this protected or bidirectional group"),
]


def add_route_filters(parser: argparse.ArgumentParser, records: str) -> None:
    for field, flag, metavar, which in _FILTERS:
        parser.add_argument(
            flag, dest=field, type=arguments.text, metavar=metavar, help=f"only {records} {which}"
        )


def route_filters(flags: argparse.Namespace) -> Message:
    return {field: getattr(flags, field) for field, *_ in _FILTERS}


def add_filters(parser: argparse.ArgumentParser) -> None:
    add_route_filters(parser, "lightpaths")
    parser.add_argument(
        "--state", choices=arguments.LINK_STATES, help="only lightpaths in this state"
    )


def filters(flags: argparse.Namespace) -> Message:
    return messages.without_unset(
        state=messages.enum_value(flags.state, "LINK_STATE_"),
        **route_filters(flags),
    )


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        type=arguments.text,
        metavar="FILE",
        help="save a backup for `bandwayd --restore`; FILE is replaced only by a whole one",
    )
    add_filters(parser)


def run(client: Client, flags: argparse.Namespace) -> Result:
    request = filters(flags)
    if flags.output and client.print_only:
        raise Failure(Exit.USAGE, "--print-command saves nothing; drop it or --output")
    if flags.output and request:
        raise Failure(
            Exit.USAGE,
            "a filtered snapshot is no backup; drop the filters, or redirect --json to a file",
        )
    if flags.output == "-":
        raise Failure(Exit.USAGE, "--output takes a file; for standard output, use --json")

    snapshot = client.snapshot(request)
    if not flags.output:
        return Result(snapshot, _describe(snapshot))
    files.replace(flags.output, messages.to_json(snapshot))
    receipt = {"file": flags.output} | {k: snapshot[k] for k in ("epoch", "revision", "totals")}
    return Result(receipt, [f"Saved {_headline(snapshot)}, to {flags.output}"])


def _headline(snapshot: Message) -> str:
    return (
        f"revision {snapshot['revision']} of epoch {snapshot['epoch']}, "
        f"with {views.totals(snapshot['totals'])}"
    )


def _describe(snapshot: Message) -> Iterator[str]:
    network = snapshot["network"]
    size = f"{plural(len(network['nodes']), 'node')}, {plural(len(network['links']), 'link')}"
    yield f"{network['name'] or 'The network'} ({size}) at {_headline(snapshot)}"
    for status in snapshot["link_states"]:
        maintenance = ", and in maintenance" if status.get("maintenance") else ""
        yield f"Link {quote(status['link'])} is {views.state(status['state'])}{maintenance}."
    which = " that pass the filters" if snapshot["partial"] else ""
    if snapshot["waveband_paths"]:
        yield f"Waveband paths{which}:"
        yield from indented(views.waveband_path_table(snapshot["waveband_paths"]))
    if snapshot["lightpaths"]:
        yield f"Lightpaths{which}:"
        yield from indented(views.lightpath_table(snapshot["lightpaths"]))


COMMAND = Command(
    "snapshot",
    "show the whole state at one revision, or save it as a backup",
    ["bandwayctl snapshot --output backup.json", "bandwayctl snapshot --node Paris"],
    run,
    add_arguments,
)
