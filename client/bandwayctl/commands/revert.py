"""Brings circuits back to the routes and wavelengths that they had before a restoration."""

import argparse
from collections.abc import Iterator

from bandwayctl import arguments, moves, views
from bandwayctl.command import Command, Result
from bandwayctl.errors import Exit, Failure
from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message
from bandwayctl.text import indented, plural, table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("ids", nargs="*", type=arguments.text, metavar="CIRCUIT_ID", help="pinned or not")
    add("--all", action="store_true", help="every circuit that is away and not pinned")
    moves.add_flags(parser, dry_run="say who would go home, and move nothing")


def run(client: Client, flags: argparse.Namespace) -> Result:
    if bool(flags.ids) == flags.all:
        raise Failure(Exit.USAGE, "name the circuits or give --all, one or the other")
    return _revert_all(client, flags) if flags.all else _revert_named(client, flags)


def _exit(done: moves.Run, some_stay: bool) -> Exit:
    return Exit.INTERRUPTED if done.interrupted else Exit.BLOCKED if some_stay else Exit.OK


def _revert_all(client: Client, flags: argparse.Namespace) -> Result:
    plan = moves.plan(client, {"home": True, "max_moves": moves.MOST}, flags)
    done = moves.send_plan(client, plan, flags)
    some_stay = bool(plan["stays_away"] or plan["abridged"] or done.refusals)
    return Result(
        plan | done.document(), _describe_all(plan, done, flags.dry_run), _exit(done, some_stay)
    )


def _describe_all(plan: Message, done: moves.Run, dry_run: bool) -> Iterator[str]:
    stays = plan["stays_away"]
    if stays:
        yield "Staying away:"
        rows = (
            [leg["circuit_id"], leg["label"] or "-", leg["lightpath_id"], leg["message"]]
            for leg in stays
        )
        yield from indented(table(["CIRCUIT", "LABEL", "LIGHTPATH", "WHY"], rows))
    if plan["moves"] and dry_run:
        yield f"Would make {plural(len(plan['moves']), 'move')}."
    elif plan["moves"]:
        yield from done.describe()

    if done.interrupted:
        return
    if done.refusals or plan["abridged"]:
        yield "Another run may bring more home."
    elif count := len({leg["circuit_id"] for leg in stays}):
        verb = "would stay" if dry_run else "stays" if count == 1 else "stay"
        yield f"{plural(count, 'circuit')} {verb} away from home."
    else:
        yield f"Every circuit {'would be' if dry_run and plan['moves'] else 'is'} at home."
    if dry_run:
        yield views.DRY_RUN


def _revert_named(client: Client, flags: argparse.Namespace) -> Result:
    ids = list(dict.fromkeys(flags.ids))
    # All are looked up first, so that a mistyped id moves nothing.
    found = [
        client.call("GetCircuit", {"circuit_id": each}) for each in ids if not client.print_only
    ]
    done = moves.send(client, [{"circuit_id": each, "home": True} for each in ids], flags)
    results = [_result(before, done, number) for number, before in enumerate(found, start=1)]
    document = {"results": results} | done.document()
    some_stay = not all(result["at_home"] for result in results)
    return Result(document, _describe_named(results, flags.dry_run), _exit(done, some_stay))


def _result(before: Message, done: moves.Run, number: int) -> Message:
    lightpaths = {record["id"]: record for record in before["lightpaths"]}
    result = {"circuit_id": before["circuit"]["id"], "label": before["circuit"]["label"]}
    if reply := done.replies.get(number):
        for step in views.steps(reply):
            lightpaths |= {it["after"]["id"]: it["after"] for it in step["lightpath_changes"]}
        result |= {"message": reply["message"], "reroute": reply}
    else:
        result["message"] = done.refusals.get(number, "interrupted before its turn")
    return result | {"at_home": not any(record["home"] for record in lightpaths.values())}


def _describe_named(results: list[Message], dry_run: bool) -> Iterator[str]:
    def outcome(result: Message) -> str:
        if not result["at_home"]:
            return f"{'would stay' if dry_run else 'stays'} away: {result['message']}"
        if not result.get("reroute", {}).get("moved"):
            return "at home already"
        steps = len(views.steps(result["reroute"]))
        way = f", in {steps} steps" if steps > 1 else ""
        return f"{'would go' if dry_run else 'went'} home{way}"

    rows = ([result["circuit_id"], result["label"] or "-", outcome(result)] for result in results)
    yield from table(["CIRCUIT", "LABEL", "OUTCOME"], rows)
    if dry_run:
        yield views.DRY_RUN


COMMAND = Command(
    "revert",
    "bring circuits home: to the routes and wavelengths that they had before a cut or a drain",
    ["bandwayctl revert --all --dry-run", "bandwayctl revert gr-mjf3k2ab-41 lp-mjf3k2ab-57"],
    run,
    add_arguments,
)
