import argparse
from collections.abc import Iterator

from bandwayctl import arguments, circuit_views, protection, views
from bandwayctl.command import Command, Result
from bandwayctl.errors import Exit, Failure
from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message, enum_value, without_unset


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("id", type=arguments.text, metavar="CIRCUIT_ID", help="or the id of one of its lightpaths")
    label = parser.add_mutually_exclusive_group().add_argument
    label("--label", type=arguments.text, metavar="TEXT", help="its new label")
    label("--no-label", dest="label", action="store_const", const="", help="remove its label")
    arguments.add_priority(parser)
    add("--mode", type=arguments.text, metavar="MODE", help="its segments must be quiet enough")
    pin = parser.add_mutually_exclusive_group().add_argument
    pin("--pin", dest="pinned", action="store_const", const=True, help="move it only by its id")
    pin("--unpin", dest="pinned", action="store_const", const=False, help="let it be moved again")
    add(
        "--protection",
        type=protection.kind,
        choices=[*protection.KINDS, "none"],
        help="add a backup that shares none of these, or move the one it has; none releases it",
    )
    add("--forget-home", action="store_true", help="make the routes that it has now its home")
    arguments.add_write_flags(parser, dry_run="say what would change, and change nothing")


def run(client: Client, flags: argparse.Namespace) -> Result:
    kind = "unspecified" if flags.protection == "none" else flags.protection
    terms = without_unset(
        label=flags.label,
        priority=flags.priority,
        mode=flags.mode,
        protection=enum_value(kind, "PROTECTION_"),
        forget_home=flags.forget_home,
    )
    if flags.pinned is not None:
        terms["pinned"] = flags.pinned
    if not terms:
        raise Failure(Exit.USAGE, "say what to change; see `bandwayctl update --help`")
    request = {"circuit_id": flags.id, **terms, **arguments.write_fields(flags)}
    reply = client.write("UpdateCircuit", request)
    return Result(
        reply,
        _describe(reply, flags.dry_run),
        Exit.BLOCKED if "blocked" in reply else Exit.OK,
        protection.warnings(client, [request]),
    )


def _describe(reply: Message, dry_run: bool) -> Iterator[str]:
    if "blocked" in reply:
        yield from views.blocked(reply["blocked"])
        yield "The circuit is as it was."
        return
    yield from circuit_views.circuit(reply["circuit"])
    yield from views.lightpath_changes(reply["lightpath_changes"])
    if reply["waveband_path_changes"]:
        yield from views.waveband_path_changes(reply["waveband_path_changes"])
    if dry_run:
        yield views.DRY_RUN
    elif not reply["lightpath_changes"]:
        yield "It was so already."


COMMAND = Command(
    "update",
    "change a circuit's label, priority, pinning, mode or protection, but not its working leg",
    [
        "bandwayctl update gr-mjf3k2ab-41 --priority 10 --label 'order 1187'",
        "bandwayctl update lp-mjf3k2ab-42 --protection node --dry-run",
        "bandwayctl update gr-mjf3k2ab-41 --protection none --unpin",
    ],
    run,
    add_arguments,
)
