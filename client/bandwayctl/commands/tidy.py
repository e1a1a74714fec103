import argparse
from collections.abc import Iterator

from bandwayctl import arguments, console, moves, views
from bandwayctl.command import Command, Result
from bandwayctl.errors import Exit
from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message, without_unset
from bandwayctl.text import indented, plural, table

_TOTALS = {
    "OEO ports": "oeo_ports",
    "Optical ports": "ooo_ports",
    "Waveband paths": "waveband_paths",
    "Hops": "hops",
}


def _share(value: str) -> float:
    if value.endswith("%"):
        return arguments.number(0, 1000)(value.removesuffix("%")) / 100
    try:
        return arguments.number(0, 10)(value)
    except argparse.ArgumentTypeError as error:
        raise argparse.ArgumentTypeError(f"{error}, or a percentage such as 25%") from None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--max-moves",
        type=arguments.integer(1, moves.MOST),
        metavar="N",
        help="make only the N most valuable (default: 1000)",
    )
    parser.add_argument(
        "--max-stretch",
        type=_share,
        metavar="SHARE",
        help="how much longer a route may get, such as 0.25 or 25%% (default: the daemon's)",
    )
    moves.add_flags(parser, dry_run="show the gain, and move nothing")


def run(client: Client, flags: argparse.Namespace) -> Result:
    request = without_unset(max_moves=flags.max_moves, max_stretch=flags.max_stretch)
    plan = moves.plan(client, request, flags)
    if "json" not in flags and (code := console.show(Result({}, _gain(plan)))) != Exit.OK:
        return Result({}, [], code)
    done = moves.send_plan(client, plan, flags)
    return Result(
        plan | done.document(),
        _outcome(plan, done, flags.dry_run),
        Exit.INTERRUPTED if done.interrupted else Exit.OK,
    )


def _gain(plan: Message) -> Iterator[str]:
    if not plan["moves"]:
        yield f"No move would pay. The cost of ports is {plan['cost_before']:,.1f}."
        return
    before, after = plan["cost_before"], plan["cost_after"]
    count = plural(len(plan["moves"]), "hitless move")
    yield f"{count} would take the cost of ports from {before:,.1f} to {after:,.1f}."
    rows = [["Cost of ports", f"{before:,.1f}", f"{after:,.1f}", _change(before, after)]]
    for name, total in _TOTALS.items():
        before, after = plan["before"][total], plan["after"][total]
        rows.append([name, f"{before:,}", f"{after:,}", _change(before, after)])
    yield from indented(table(["", ">NOW", ">AFTER", ">CHANGE"], rows))


def _change(before: float, after: float) -> str:
    return f"{after / before - 1:+.1%}" if before and after != before else "-"


def _outcome(plan: Message, done: moves.Run, dry_run: bool) -> Iterator[str]:
    if plan["moves"] and not dry_run:
        yield from done.describe()
    if not done.interrupted and (done.refusals or plan["abridged"]):
        yield "More moves may pay." if dry_run else "Another run may gain more."
    if dry_run:
        yield views.DRY_RUN


COMMAND = Command(
    "tidy",
    "lower the cost of ports by moves that interrupt no light",
    [
        "bandwayctl tidy --dry-run",
        "bandwayctl tidy --max-moves 50 --rate 0.5",
        "bandwayctl tidy --max-stretch 0.1",
    ],
    run,
    add_arguments,
)
