import argparse
from collections.abc import Iterator

from bandwayctl import arguments, views
from bandwayctl.command import Command, Result
from bandwayctl.errors import Exit
from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message, without_unset

POLICIES = ["wrwa"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("source", type=arguments.text, metavar="SOURCE", help="the node where the light enters")
    add("destination", type=arguments.text, metavar="DESTINATION", help="the node where it leaves")
    add("--count", type=arguments.integer(1), metavar="N", help="place N lightpaths, or none")
    add("--label", type=arguments.text, metavar="TEXT", help="kept with each lightpath")
    add("--policy", choices=POLICIES, help="how to choose the route (default: the daemon's)")
    either = parser.add_mutually_exclusive_group()  # The daemon remembers no dry run.
    either.add_argument("--dry-run", action="store_true", help="answer, but reserve nothing")
    arguments.add_request_id(either)


def to_request(flags: argparse.Namespace) -> Message:
    return without_unset(
        source=flags.source,
        destination=flags.destination,
        count=flags.count,
        label=flags.label,
        policy=flags.policy and f"POLICY_{flags.policy.upper()}",
        validate_only=flags.dry_run,
        request_id=flags.request_id,
    )


def run(client: Client, flags: argparse.Namespace) -> Result:
    request = to_request(flags)
    if not flags.dry_run:
        request["request_id"] = arguments.request_id(flags.request_id)
    reply = client.call("ComputeLightpath", request, request.get("request_id"))
    return Result(
        reply, _describe(reply, flags.dry_run), Exit.BLOCKED if "blocked" in reply else Exit.OK
    )


def _describe(reply: Message, dry_run: bool) -> Iterator[str]:
    if "blocked" in reply:
        yield from views.blocked(reply["blocked"])
        return
    for lightpath in reply["lightpaths"]:
        yield from views.lightpath(lightpath, "Would place" if dry_run else "Placed")
    yield from views.waveband_path_changes(reply["waveband_path_changes"])
    if dry_run:
        yield "This was a dry run: nothing is reserved."


COMMAND = Command(
    "compute",
    "find and reserve a lightpath, or say why it is blocked",
    [
        "bandwayctl compute Lisbon Warsaw",
        "bandwayctl compute Lisbon Warsaw --count 4 --label 'order 1187'",
        "bandwayctl compute Lisbon Warsaw --dry-run",
    ],
    run,
    add_arguments,
)
