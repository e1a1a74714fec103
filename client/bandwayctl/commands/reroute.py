import argparse
from collections.abc import Iterator

from bandwayctl import arguments, ids, views
from bandwayctl.command import Command, Result
from bandwayctl.errors import Exit, Failure
from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message, without_unset
from bandwayctl.text import indented, plural


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("id", type=arguments.text, metavar="ID", help="a lightpath, for its leg, or a circuit")
    ids.add_circuit_flag(parser)
    where = parser.add_mutually_exclusive_group().add_argument
    where("--home", action="store_true", help="go back to where it was before a cut or a drain")
    for flag, metavar in (("--nodes", "NODE"), ("--links", "LINK")):
        where(
            flag,
            action="append",
            nargs="+",
            type=arguments.text,
            metavar=metavar,
            help="a segment of the route to take, from the source on (repeatable)",
        )
    add(
        "--wavelength",
        action="append",
        type=arguments.integer(0),
        metavar="N",
        help="one for each segment, in order",
    )
    arguments.add_write_flags(parser, dry_run="say where it would go, and change nothing")


def _routes(flags: argparse.Namespace) -> list[Message] | None:
    field = "nodes" if flags.nodes else "links"
    stretches, wavelengths = getattr(flags, field) or [], flags.wavelength or []
    if len(stretches) != len(wavelengths):
        raise Failure(
            Exit.USAGE,
            f"{plural(len(stretches), 'segment')} and {plural(len(wavelengths), 'wavelength')} "
            "are given; write each segment as --nodes A B C --wavelength 5, or with --links",
        )
    segments = [
        {field: stretch, "wavelength": wavelength}
        for stretch, wavelength in zip(stretches, wavelengths, strict=True)
    ]
    return [{"segments": segments}] if segments else None


def run(client: Client, flags: argparse.Namespace) -> Result:
    request = {"circuit_id" if ids.means_circuit(flags.id, flags) else "lightpath_id": flags.id}
    request |= without_unset(home=flags.home, routes=_routes(flags))
    reply = client.write("Reroute", request | arguments.write_fields(flags))
    return Result(
        reply,
        _describe(reply, flags.home, flags.dry_run),
        Exit.BLOCKED if "blocked" in reply else Exit.OK,
    )


def _describe(reply: Message, home: bool, dry_run: bool) -> Iterator[str]:
    steps = [step for step in views.steps(reply) if step["moved"]]
    if len(steps) == 1:
        yield from _changes(steps[0])
    else:
        for number, step in enumerate(steps, start=1):
            yield f"Step {number} of {len(steps)}:"
            yield from indented(_changes(step))
    if "blocked" in reply and not home:  # Its reason says nothing of what is in the way of a home.
        yield from views.blocked(reply["blocked"])
    elif reply["message"]:
        yield f"Not {'all ' if steps else ''}moved: {reply['message']}"
    if steps and dry_run:
        yield views.DRY_RUN


def _changes(step: Message) -> Iterator[str]:
    yield from views.lightpath_changes(step["lightpath_changes"])
    yield from views.waveband_path_changes(step["waveband_path_changes"])


COMMAND = Command(
    "reroute",
    "move a lightpath or a circuit, under the same ids: to a better route, home, or where you say",
    [
        "bandwayctl reroute lp-mjf3k2ab-42",
        "bandwayctl reroute lp-mjf3k2ab-42 --circuit --dry-run",
        "bandwayctl reroute gr-mjf3k2ab-41 --home",
        "bandwayctl reroute lp-mjf3k2ab-42 --nodes Rome Naples Bari --wavelength 5",
        "bandwayctl reroute lp-mjf3k2ab-42 --links Rome-Naples --wavelength 5 \\",
        "                                  --links Naples-Bari --wavelength 9",
    ],
    run,
    add_arguments,
)
