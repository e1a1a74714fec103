"""`link down`, `link drain` and `link up`."""

import argparse
from collections.abc import Iterator
from functools import partial

from bandwayctl import arguments, views
from bandwayctl.command import Command, Group, Result
from bandwayctl.errors import Exit, Failure
from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message, enum_value, without_unset
from bandwayctl.text import indented, plural, table


def _add_arguments(state: str, parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("links", nargs="*", type=arguments.text, metavar="LINK", help="in both directions")
    arguments.add_names(parser, "--srlg", "RISK_GROUP", "every link of this shared-risk group")
    if state != "up":
        add("--restore", action="store_true", help="also move their lightpaths to other routes")
    arguments.add_write_flags(parser, dry_run="say what would happen, and change nothing")
    parser.set_defaults(restore=False)


def _run(state: str, client: Client, flags: argparse.Namespace) -> Result:
    if not flags.links and not flags.srlg:
        raise Failure(Exit.USAGE, "name a LINK, or a shared-risk group with --srlg")
    request = without_unset(
        links=flags.links,
        srlgs=flags.srlg,
        state=enum_value(state, "LINK_STATE_"),
        restore=flags.restore,
        **arguments.write_fields(flags),
    )
    reply = client.write("SetLinkState", request)
    return Result(
        reply, _describe(reply, state, flags), Exit.BLOCKED if reply["unrestored"] else Exit.OK
    )


def _describe(reply: Message, state: str, flags: argparse.Namespace) -> Iterator[str]:
    yield from views.link_changes(reply["link_changes"])
    if not reply["link_changes"]:
        yield f"The links were {state} already."
    yield from views.lightpath_changes(reply["lightpath_changes"])
    if reply["waveband_path_changes"]:
        yield from views.waveband_path_changes(reply["waveband_path_changes"])
    if reply["unrestored"]:
        yield "Not restored:"
        rows = (
            [left["lightpath_id"], views.reason(left["blocked"]), left["blocked"]["message"]]
            for left in reply["unrestored"]
        )
        yield from indented(table(["ID", "REASON", "DETAIL"], rows))

    summary = f"{plural(len(reply['hit_lightpath_ids']), 'lightpath')} on these links"
    if flags.restore:
        restored, left = len(reply["restored_lightpath_ids"]), len(reply["unrestored"])
        summary += f": {restored:,} restored, {left:,} not"
    yield summary + "."
    if reply["abridged"]:
        yield "The changes are too many for one reply, and counts stop at 20,000."
    if flags.dry_run:
        yield views.DRY_RUN


def _command(name: str, state: str, summary: str, *examples: str) -> Command:
    return Command(name, summary, examples, partial(_run, state), partial(_add_arguments, state))


GROUP = Group(
    "link",
    "take links or risk groups down or up, or drain them",
    [
        _command(
            "down",
            "down",
            "record that links carry no light",
            "bandwayctl link down Naples-Bari --restore --dry-run",
            "bandwayctl link down --srlg duct-7 --restore",
        ),
        _command(
            "drain",
            "draining",
            "keep new lightpaths off links that still carry light",
            "bandwayctl link drain Naples-Bari --restore",
        ),
        _command(
            "up",
            "up",
            "put links back in service; no lightpath moves back",
            "bandwayctl link up Naples-Bari",
        ),
    ],
)
