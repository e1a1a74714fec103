import argparse
from collections.abc import Iterator

from bandwayctl import arguments, protection, views
from bandwayctl.command import Command, Result
from bandwayctl.errors import Exit
from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message, enum_value, without_unset

POLICIES = ["wrwa", "balanced", "shortest"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_route_arguments(parser)
    add = parser.add_argument
    add("--mode", type=arguments.text, metavar="MODE", help="default: the network's first")
    add("--label", type=arguments.text, metavar="TEXT", help="kept with each lightpath")
    arguments.add_priority(parser)
    add("--pinned", action="store_true", help="move it only by its id: never to restore or tidy")
    arguments.add_write_flags(parser, dry_run="answer, but reserve nothing")


def add_route_arguments(parser: argparse.ArgumentParser) -> None:
    """All but the mode that decides where the light goes."""
    add = parser.add_argument
    add("source", type=arguments.text, metavar="SOURCE", help="the node where the light enters")
    add("destination", type=arguments.text, metavar="DESTINATION", help="the node where it leaves")
    add("--count", type=arguments.integer(1), metavar="N", help="place N of them, or none")
    add("--policy", choices=POLICIES, help="how to choose the route (default: the daemon's)")
    add(
        "--protection",
        type=protection.kind,
        choices=protection.KINDS,
        help="add a backup that shares none of these",
    )
    add("--bidirectional", action="store_true", help="add the way back, over the same links")
    add(
        "--symmetric",
        action="store_true",
        help="add the way back, with the same links, wavelengths and conversion sites",
    )
    _add_constraints(parser.add_argument_group("constraints, which hold wherever it is moved"))


def _add_constraints(group: argparse._ActionsContainer) -> None:
    arguments.add_names(group, "--exclude-node", "NODE", "do not pass this node")
    arguments.add_names(group, "--exclude-link", "LINK", "do not use this link")
    arguments.add_names(group, "--exclude-srlg", "RISK_GROUP", "use no link of this risk group")
    arguments.add_names(group, "--via", "NODE", "pass this node, in the order given")
    add = group.add_argument
    add("--max-hops", type=arguments.integer(1), metavar="N", help="the most links")
    add("--max-length-km", type=arguments.number(0, 10**12), metavar="KM", help="the longest route")
    add("--max-conversions", type=arguments.integer(0), metavar="N", help="0 is all optical")
    for kind, shared in protection.KINDS.items():
        purpose = f"share no {shared} with this lightpath"
        arguments.add_names(group, f"--{kind}-diverse-from", "LIGHTPATH_ID", purpose)


def _constraints(flags: argparse.Namespace) -> Message:
    diversities = [
        {"lightpath_id": other, "kind": enum_value(kind, "PROTECTION_")}
        for kind in protection.KINDS
        for other in getattr(flags, f"{kind}_diverse_from".replace("-", "_")) or []
    ]
    return without_unset(
        exclude_nodes=flags.exclude_node,
        exclude_links=flags.exclude_link,
        exclude_srlgs=flags.exclude_srlg,
        via_nodes=flags.via,
        max_hops=flags.max_hops,
        max_length_km=flags.max_length_km,
        max_conversions=flags.max_conversions,
        diverse_from=diversities or None,
    )


def route_fields(flags: argparse.Namespace) -> Message:
    return without_unset(
        source=flags.source,
        destination=flags.destination,
        count=flags.count,
        policy=enum_value(flags.policy, "POLICY_"),
        protection=enum_value(flags.protection, "PROTECTION_"),
        bidirectional=flags.bidirectional,
        symmetric=flags.symmetric,
        constraints=_constraints(flags) or None,
    )


def to_request(flags: argparse.Namespace) -> Message:
    return without_unset(
        **route_fields(flags),
        mode=flags.mode,
        label=flags.label,
        priority=flags.priority,
        pinned=flags.pinned,
        **arguments.write_fields(flags),
    )


def run(client: Client, flags: argparse.Namespace) -> Result:
    request = to_request(flags)
    reply = client.write("ComputeLightpath", request)
    return Result(
        reply,
        _describe(reply, flags.dry_run),
        Exit.BLOCKED if "blocked" in reply else Exit.OK,
        protection.warnings(client, [request]),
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
        "bandwayctl compute Paris Warsaw --protection node --bidirectional --priority 10",
        "bandwayctl compute Paris Warsaw --symmetric --policy shortest",
        "bandwayctl compute Lisbon Warsaw --via Milan --exclude-node Vienna --max-hops 30",
    ],
    run,
    add_arguments,
)
