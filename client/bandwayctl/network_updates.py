"""Sends a NetworkUpdate, and says what it did."""

import argparse
from collections.abc import Iterable, Iterator

from bandwayctl import arguments, circuit_views, views
from bandwayctl.command import Result
from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message
from bandwayctl.text import plural


def add_flags(parser: argparse.ArgumentParser) -> None:
    arguments.add_write_flags(parser, dry_run="check the change, and do not make it")


def send(
    client: Client, update: Message, flags: argparse.Namespace, warnings: Iterable[str] = ()
) -> Result:
    reply = client.write("UpdateNetwork", {"update": update, **arguments.write_fields(flags)})
    return Result(reply, _describe(reply, flags.dry_run), warnings=warnings)


def _describe(reply: Message, dry_run: bool) -> Iterator[str]:
    circuits = reply.get("circuits", [])
    broken = sum(bool(change["violations"]) for change in circuits)
    if broken:
        yield (
            f"This {'would leave' if dry_run else 'leaves'} {plural(broken, 'circuit')} in breach "
            "of a term, and still lit. `bandwayctl reroute ID` mends one if it can."
        )
    if mended := len(circuits) - broken:
        verb = "would hold" if dry_run else "hold"
        yield f"The terms of {plural(mended, 'circuit')} {verb} again."
    yield from circuit_views.circuit_changes(circuits)
    if reply.get("abridged"):
        yield "These are only the first; see `bandwayctl list circuits --violations`."
    size = views.size(reply["network"])
    if dry_run:
        yield f"The network would have {size}."
        yield views.DRY_RUN
    else:
        yield f"The network has {size} at revision {reply['revision']}."
