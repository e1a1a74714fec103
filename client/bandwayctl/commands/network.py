"""The `network` commands. Each is a pair of functions: its arguments, and its NetworkUpdate."""

import argparse
import re
from collections.abc import Callable

from bandwayctl import arguments, files, network_updates
from bandwayctl.command import Command, Group, Result
from bandwayctl.commands import set_signal
from bandwayctl.errors import Exit, Failure
from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message, without_unset
from bandwayctl.text import quote

_MOST_WAVELENGTHS = 1024


def _converters(value: str) -> int | None:
    try:
        return None if value == "unlimited" else arguments.integer(0)(value)
    except argparse.ArgumentTypeError as error:
        raise argparse.ArgumentTypeError(f'{error}, or "unlimited"') from None


def _wavelengths(value: str) -> list[int]:
    wavelengths: set[int] = set()
    for part in [] if value == "none" else value.split(","):
        ends = re.fullmatch(r" *([0-9]{1,4})(?:-([0-9]{1,4}))? *", part)
        if not ends or not int(ends[1]) <= int(ends[2] or ends[1]) < _MOST_WAVELENGTHS:
            raise argparse.ArgumentTypeError(
                f'{quote(value)} is not "none", or wavelengths below {_MOST_WAVELENGTHS:,} '
                "such as 3,16-19"
            )
        wavelengths.update(range(int(ends[1]), int(ends[2] or ends[1]) + 1))
    return sorted(wavelengths)


def _add_gsnrs(parser: argparse.ArgumentParser) -> None:
    for flag, way in (("ab", "from its first node to its second"), ("ba", "back")):
        parser.add_argument(
            f"--gsnr-{flag}-db", type=arguments.gsnr, metavar="DB", help=f"its GSNR {way}"
        )


def _gsnrs(flags: argparse.Namespace) -> Message:
    return without_unset(gsnr_ab_db=flags.gsnr_ab_db, gsnr_ba_db=flags.gsnr_ba_db)


def _add_node_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("name", type=arguments.text, metavar="NAME", help="the new node's name")
    add("--converters", type=_converters, metavar="N", help="default: unlimited")
    add("--latitude", type=arguments.number(-90, 90), metavar="DEGREES", help="north")
    add("--longitude", type=arguments.number(-180, 180), metavar="DEGREES", help="east")


def _add_node(flags: argparse.Namespace) -> Message:
    node = without_unset(
        name=flags.name,
        converters=flags.converters,
        latitude=flags.latitude,
        longitude=flags.longitude,
    )
    return {"add_nodes": [node]}


def _add_link_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("name", type=arguments.text, metavar="NAME", help="the new link's name")
    add("a", type=arguments.text, metavar="NODE", help="one end")
    add("b", type=arguments.text, metavar="NODE", help="the other")
    add("--length-km", type=arguments.number(0, 10**12), metavar="KM", help="default: unknown")
    _add_gsnrs(parser)
    add("--unavailable", type=_wavelengths, metavar="WAVELENGTHS", help="such as 3,16-19")
    arguments.add_names(parser, "--srlg", "RISK_GROUP", "a shared-risk group that it is in")


def _add_link(flags: argparse.Namespace) -> Message:
    link = without_unset(
        name=flags.name,
        a=flags.a,
        b=flags.b,
        length_km=flags.length_km,
        unavailable_wavelengths=flags.unavailable,
        srlgs=flags.srlg,
        **_gsnrs(flags),
    )
    return {"add_links": [link]}


def _remove_node_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("nodes", nargs="+", type=arguments.text, metavar="NODE", help="all or none")
    arguments.add_names(parser, "--link", "LINK", "a link to remove with them")


def _remove_node(flags: argparse.Namespace) -> Message:
    return without_unset(remove_nodes=flags.nodes, remove_links=flags.link)


def _remove_link_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("links", nargs="+", type=arguments.text, metavar="LINK", help="all or none")


def _remove_link(flags: argparse.Namespace) -> Message:
    return {"remove_links": flags.links}


def _set_converters_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("node", type=arguments.text, metavar="NODE", help="the node to change")
    parser.add_argument("converters", type=_converters, metavar="N", help="a number, or unlimited")


def _set_converters(flags: argparse.Namespace) -> Message:
    return {"set_converters": [without_unset(node=flags.node, converters=flags.converters)]}


def _set_unavailable_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("link", type=arguments.text, metavar="LINK", help="the link to change")
    add("wavelengths", type=_wavelengths, metavar="WAVELENGTHS", help="such as 3,16-19, or none")


def _set_unavailable(flags: argparse.Namespace) -> Message:
    link = {"link": flags.link, "unavailable_wavelengths": flags.wavelengths}
    return {"set_unavailable_wavelengths": [link]}


def _set_link_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("links", nargs="+", type=arguments.text, metavar="LINK", help="the links to correct")
    add("--length-km", type=arguments.number(0, 10**12), metavar="KM", help="the true length")
    _add_gsnrs(parser)
    either = parser.add_mutually_exclusive_group()
    arguments.add_names(either, "--srlg", "RISK_GROUP", "these replace all its shared-risk groups")
    either.add_argument(
        "--no-srlgs", dest="srlg", action="store_const", const=[], help="it is in no risk group"
    )


def _set_link(flags: argparse.Namespace) -> Message:
    srlgs = None if flags.srlg is None else {"names": flags.srlg}
    facts = without_unset(length_km=flags.length_km, srlgs=srlgs, **_gsnrs(flags))
    if not facts:
        raise Failure(
            Exit.USAGE,
            "say what to correct: --length-km, --srlg or --no-srlgs, --gsnr-ab-db or --gsnr-ba-db",
        )
    return {"set_links": [{"link": link, **facts} for link in flags.links]}


def _apply_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a NetworkUpdate as JSON; - is standard input")


def _apply(flags: argparse.Namespace) -> Message:
    update = files.read_message(flags.file)
    if "nodes" in update:
        raise Failure(
            Exit.FAILED,
            f"{flags.file}: this is a whole network, and no update; "
            "`bandwayctl network set-signal` takes its signal, GSNRs and lengths",
        )
    return update


def _command(
    example: str,
    summary: str,
    add_own_arguments: Callable[[argparse.ArgumentParser], None],
    to_update: Callable[[argparse.Namespace], Message],
) -> Command:
    """The first word of `example` is the command's name."""

    def add_arguments(parser: argparse.ArgumentParser) -> None:
        add_own_arguments(parser)
        network_updates.add_flags(parser)

    def run(client: Client, flags: argparse.Namespace) -> Result:
        return network_updates.send(client, to_update(flags), flags)

    name = example.split()[0]
    return Command(name, summary, [f"bandwayctl network {example}"], run, add_arguments)


GROUP = Group(
    "network",
    "add, remove or change nodes and links",
    [
        _command(
            "add-link Rome-Bari Rome Bari --length-km 430 --srlg duct-7",
            "add a link",
            _add_link_arguments,
            _add_link,
        ),
        _command(
            "add-node Faro --converters 16 --latitude 37.02 --longitude -7.93",
            "add a node",
            _add_node_arguments,
            _add_node,
        ),
        _command(
            "remove-link Rome-Bari",
            "remove links that carry nothing",
            _remove_link_arguments,
            _remove_link,
        ),
        _command(
            "remove-node Faro --link Lisbon-Faro",
            "remove nodes, with the links named",
            _remove_node_arguments,
            _remove_node,
        ),
        _command(
            "set-converters Paris 32",
            "set how many converters a node has",
            _set_converters_arguments,
            _set_converters,
        ),
        _command(
            "set-link Naples-Bari --length-km 310 --srlg duct-7",
            "correct the length, GSNRs or risk groups of links, lit or not",
            _set_link_arguments,
            _set_link,
        ),
        set_signal.COMMAND,
        _command(
            "set-unavailable Naples-Bari 3,16-19",
            "replace a link's list of unavailable wavelengths",
            _set_unavailable_arguments,
            _set_unavailable,
        ),
        _command(
            "apply changes.json",
            "make all the changes in a file, or none",
            _apply_arguments,
            _apply,
        ),
    ],
)
