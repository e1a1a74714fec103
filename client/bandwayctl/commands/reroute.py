import argparse
from collections.abc import Iterator

from bandwayctl import arguments, views
from bandwayctl.command import Command, Result
from bandwayctl.errors import Exit
from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("id", type=arguments.text, metavar="LIGHTPATH_ID", help="the one to move")
    arguments.add_write_flags(parser, dry_run="say where it would go, and change nothing")


def run(client: Client, flags: argparse.Namespace) -> Result:
    reply = client.write("Reroute", {"lightpath_id": flags.id, **arguments.write_fields(flags)})
    return Result(
        reply, _describe(reply, flags.dry_run), Exit.BLOCKED if "blocked" in reply else Exit.OK
    )


def _describe(reply: Message, dry_run: bool) -> Iterator[str]:
    if "blocked" in reply:
        yield from views.blocked(reply["blocked"])
    elif not reply["moved"]:
        yield f"Not moved: {reply['message']}"
    else:
        yield from views.lightpath_changes(reply["lightpath_changes"])
        yield from views.waveband_path_changes(reply["waveband_path_changes"])
        if dry_run:
            yield views.DRY_RUN


COMMAND = Command(
    "reroute",
    "move a lightpath to a better route, under the same id",
    ["bandwayctl reroute lp-mjf3k2ab-42", "bandwayctl reroute lp-mjf3k2ab-42 --dry-run"],
    run,
    add_arguments,
)
