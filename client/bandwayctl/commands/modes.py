"""Tries one request in every mode, as a batch of dry runs that all see the same state."""

import argparse
from collections.abc import Iterator

from bandwayctl import protection, signal_views, views
from bandwayctl.command import Command, Result
from bandwayctl.commands import compute
from bandwayctl.errors import Exit, Failure
from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message
from bandwayctl.text import table


def run(client: Client, flags: argparse.Namespace) -> Result:
    modes = signal_views.require(client.call("GetStatus", {})["network"])["modes"]
    request = compute.route_fields(flags) | {"validate_only": True}
    operations = [{"compute": request | {"mode": mode["name"]}} for mode in modes]
    results = client.call("Batch", {"operations": operations})["results"]
    for result in results:
        if "error" in result:
            raise Failure(Exit.REFUSED, result["error"]["message"])
    trials = [_trial(mode, it["compute"]) for mode, it in zip(modes, results, strict=True)]
    trials.sort(key=lambda trial: (-trial["rate_gbps"], trial["required_gsnr_db"]))
    moment = {field: results[0]["compute"][field] for field in ("epoch", "revision")}
    return Result(
        {**moment, "modes": trials},
        _describe(trials),
        Exit.BLOCKED if all("blocked" in trial for trial in trials) else Exit.OK,
        protection.warnings(client, [request]),
    )


def _trial(mode: Message, reply: Message) -> Message:
    if "blocked" in reply:
        return mode | {"blocked": reply["blocked"]}
    lightpaths = reply["lightpaths"]
    return mode | {
        "regenerators": sum(lightpath["conversions"] for lightpath in lightpaths),
        "margin_db": min(map(signal_views.worst_margin, lightpaths)),
        "lightpaths": lightpaths,
    }


def _describe(trials: list[Message]) -> Iterator[str]:
    def outcome(trial: Message) -> list[object]:
        if blocked := trial.get("blocked"):
            reason, why = views.reason(blocked), blocked["message"]
            if reason == "noise" and "best_gsnr_db" in blocked:
                why = f"{signal_views.decibels(blocked['best_gsnr_db'])} dB at best"
            return ["-", "-", f"blocked ({reason}): {why}"]
        margin = signal_views.decibels(trial["margin_db"])
        return [trial["regenerators"], margin, views.whole_route(trial["lightpaths"][0])]

    yield from table(
        ["MODE", ">GBIT/S", ">NEEDS DB", ">REGENERATORS", ">MARGIN DB", views.ROUTE],
        (
            [it["name"], f"{it['rate_gbps']:g}", f"{it['required_gsnr_db']:g}", *outcome(it)]
            for it in trials
        ),
    )
    if max(len(trial.get("lightpaths", [])) for trial in trials) > 1:
        yield "The figures are of all the request's lightpaths, and the route is of the first."
    yield "These were dry runs: nothing is reserved."


COMMAND = Command(
    "modes",
    "show what each mode would cost in regenerators between two nodes",
    [
        "bandwayctl modes Seattle Miami",
        "bandwayctl modes Seattle Miami --symmetric --protection node --max-conversions 3",
    ],
    run,
    compute.add_route_arguments,
)
