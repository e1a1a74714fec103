import argparse
from collections.abc import Iterator

from bandwayctl import arguments, ids, views
from bandwayctl.command import Command, Result
from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message, without_unset


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "ids",
        nargs="+",
        type=arguments.text,
        metavar="ID",
        help="lightpaths or circuits; if one is unknown, none is released",
    )
    ids.add_circuit_flag(parser)
    arguments.add_write_flags(parser, dry_run="say what would be taken down, and free nothing")


def to_request(flags: argparse.Namespace) -> Message:
    return without_unset(
        lightpath_ids=[each for each in flags.ids if not ids.means_circuit(each, flags)] or None,
        circuit_ids=[each for each in flags.ids if ids.means_circuit(each, flags)] or None,
        **arguments.write_fields(flags),
    )


def run(client: Client, flags: argparse.Namespace) -> Result:
    reply = client.write("Release", to_request(flags))
    return Result(reply, _describe(reply, flags.dry_run))


def _describe(reply: Message, dry_run: bool) -> Iterator[str]:
    verb = "Would release" if dry_run else "Released"
    for lightpath in reply["lightpaths"]:
        yield f"{verb} {lightpath['id']}: {views.whole_route(lightpath)}"
    yield from views.lightpath_changes(reply.get("relisted", []))
    yield from views.waveband_path_changes(reply["waveband_path_changes"])
    if dry_run:
        yield views.DRY_RUN


COMMAND = Command(
    "release",
    "free lightpaths, or whole circuits",
    [
        "bandwayctl release lp-mjf3k2ab-42",
        "bandwayctl release gr-mjf3k2ab-41",
        "bandwayctl release lp-mjf3k2ab-42 --circuit",
        "bandwayctl list lightpaths --label test --ids | xargs -r -n 1024 bandwayctl release",
    ],
    run,
    add_arguments,
)
