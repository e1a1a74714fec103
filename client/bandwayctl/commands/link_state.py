"""The `link` and `node` commands. A node is short for its links."""

import argparse
import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from bandwayctl import arguments, impact, names, views
from bandwayctl.command import Command, Group, Result
from bandwayctl.errors import Exit, Failure
from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message, enum_value, without_unset
from bandwayctl.text import quote

_MOVE = "also move their lightpaths to other routes"
_RETRY = "also try again to restore all that is down, anywhere"


@dataclass(frozen=True)
class _Verb:
    name: str
    summary: str  # With a place for whose links they are.
    restore: str  # The help of that flag.
    state: str | None = None  # Without one, it takes --state.
    maintenance: bool | None = None


_VERBS = [
    _Verb("down", "record that {} carry no light", _MOVE, state="down"),
    _Verb("drain", "keep new lightpaths off {} that still carry light", _MOVE, state="draining"),
    _Verb("up", "put {} back in service; nothing moves back until `revert`", _RETRY, state="up"),
    _Verb(
        "begin-maintenance",
        "keep new lightpaths off {} for planned work, however often they go down and up",
        _MOVE,
        maintenance=True,
    ),
    _Verb(
        "end-maintenance",
        "put {} back in service after maintenance, except those that are down",
        _RETRY,
        maintenance=False,
    ),
]


def _add_arguments(kind: str, verb: _Verb, parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    parser.set_defaults(links=None, srlg=None, nodes=None, state=verb.state)
    if kind == "node":
        add("nodes", nargs="+", type=arguments.text, metavar="NODE", help="every link of these")
    else:
        add("links", nargs="*", type=arguments.text, metavar="LINK", help="in both directions")
        arguments.add_names(parser, "--srlg", "RISK_GROUP", "every link of this shared-risk group")
    if not verb.state:
        add("--state", choices=arguments.LINK_STATES, help="also report this state of the links")
    add("--restore", action="store_true", help=verb.restore)
    add("--brief", action="store_true", help="list the circuits, and not their lightpaths")
    arguments.add_write_flags(parser, dry_run="say what would happen, and change nothing")


def _run(verb: _Verb, client: Client, flags: argparse.Namespace) -> Result:
    if not (flags.links or flags.srlg or flags.nodes):
        raise Failure(Exit.USAGE, "name a LINK, or a shared-risk group with --srlg")
    request = without_unset(
        links=flags.links,
        srlgs=flags.srlg,
        nodes=flags.nodes,
        state=enum_value(flags.state, "LINK_STATE_"),
        restore=flags.restore,
        **arguments.write_fields(flags),
    )
    if verb.maintenance is not None:
        request["maintenance"] = verb.maintenance
    reply = client.write("SetLinkState", request)
    return Result(
        reply,
        impact.describe(request, reply, flags.brief),
        Exit.BLOCKED if reply["unrestored"] else Exit.OK,
        _warnings(client, reply, verb, flags),
    )


def _warnings(
    client: Client, reply: Message, verb: _Verb, flags: argparse.Namespace
) -> Iterator[str]:
    if flags.state == "draining":
        dark = [it["link"] for it in reply["link_changes"] if views.state(it["before"]) == "down"]
        if dark:
            yield _drained_in_the_dark(dark, flags.dry_run)
    elif verb.name == "up" and (held := _in_maintenance(client, flags)):
        yield (
            f"in maintenance, and so only draining: {', '.join(map(quote, held))}; "
            f"{_command_line('end-maintenance', held)} ends it"
        )


def _drained_in_the_dark(links: list[str], dry_run: bool) -> str:
    listed = ", ".join(map(quote, links))
    if dry_run:
        return (
            f"draining would mark as carrying light what is down: {listed}; "
            f"{_command_line('begin-maintenance', links)} would leave it down"
        )
    return (
        f"draining has marked as carrying light what was down: {listed}; "
        f"if it is still dark, run {_command_line('begin-maintenance --state down', links)}"
    )


def _command_line(verb: str, links: list[str]) -> str:
    dashes = ["--"] if any(link.startswith("-") for link in links) else []
    return f"`bandwayctl link {verb} {shlex.join(dashes + links)}`"


def _in_maintenance(client: Client, flags: argparse.Namespace) -> list[str]:
    """Those of the links named that are. The reply has only those that changed."""
    state = client.glance()
    if not state:
        return []
    held = {status["link"] for status in state["link_states"] if status.get("maintenance")}
    links, srlgs, nodes = (
        set(map(names.composed, given or [])) for given in (flags.links, flags.srlg, flags.nodes)
    )
    return [
        link["name"]
        for link in state["network"]["links"]
        if link["name"] in held
        and (link["name"] in links or srlgs & {*link["srlgs"]} or nodes & {link["a"], link["b"]})
    ]


def _group(kind: str, summary: str, whose: str, examples: dict[str, list[str]]) -> Group:
    commands = [
        Command(
            verb.name,
            verb.summary.format(whose),
            [f"bandwayctl {kind} {verb.name} {words}" for words in examples[verb.name]],
            partial(_run, verb),
            partial(_add_arguments, kind, verb),
        )
        for verb in _VERBS
    ]
    return Group(kind, summary, commands)


LINK_GROUP = _group(
    "link",
    "take links or risk groups down or up, drain them, or keep them in maintenance",
    "links",
    {
        "down": ["Naples-Bari --restore --dry-run", "--srlg duct-7 --restore --brief"],
        "drain": ["Naples-Bari --restore"],
        "up": ["Naples-Bari", "Naples-Bari --restore"],
        "begin-maintenance": ["Naples-Bari --restore", "--srlg duct-7 --state down"],
        "end-maintenance": ["Naples-Bari", "--srlg duct-7 --state up --restore"],
    },
)
NODE_GROUP = _group(
    "node",
    "do the same to every link of a node",
    "a node's links",
    {
        "down": ["Milan --restore --dry-run"],
        "drain": ["Milan --restore"],
        "up": ["Milan --restore"],
        "begin-maintenance": ["Milan --restore"],
        "end-maintenance": ["Milan"],
    },
)
