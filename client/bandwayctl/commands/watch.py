"""Prints each revision once and in order, however often the connection breaks."""

import argparse
import dataclasses
import itertools
import time
from collections.abc import Iterator

from bandwayctl import arguments, circuit_views, console, grpcurl, messages, signal_views, views
from bandwayctl.command import Command, Feed
from bandwayctl.diagnosis import Code
from bandwayctl.errors import Exit, Failure
from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message, enum_word, without_unset
from bandwayctl.text import indented, quote

_PAUSE_SECONDS = 0.5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--after-revision",
        type=arguments.counter,
        metavar="N",
        help="start after this revision, such as a snapshot's (default: the present one)",
    )
    add("--epoch", type=arguments.counter, metavar="N", help="its epoch (default: the present one)")
    add("--limit", type=arguments.integer(1), metavar="N", help="stop after N changes")


def run(client: Client, flags: argparse.Namespace) -> Feed:
    position = without_unset(epoch=flags.epoch, after_revision=flags.after_revision)
    opening = 0 if "after_revision" in position else 1  # The message that only names the start.
    if not opening and not client.print_only:
        # Such a watch may be silent, so this tells that the daemon is there, and in which epoch.
        position.setdefault("epoch", client.call("GetStatus", {})["epoch"])
    events = itertools.islice(_follow(client, position), flags.limit and flags.limit + opening)
    return Feed(events, _describe)


def _follow(client: Client, position: Message) -> Iterator[Message]:
    resuming = False
    while True:
        try:
            for event in _revisions(client, position):
                position = {"epoch": event["epoch"], "after_revision": event["revision"]}
                yield event
        except Failure as failure:
            if failure.status == Code.OUT_OF_RANGE:
                remedy = "`bandwayctl snapshot` names the --epoch and --after-revision"
                raise Failure(Exit.NEEDS_SNAPSHOT, f"{failure}; {remedy}") from None
            # Until the daemon notices that a watch is gone, that one counts against its limit.
            busy = resuming and failure.status == Code.RESOURCE_EXHAUSTED
            if "after_revision" not in position or not (busy or failure.code == Exit.UNREACHABLE):
                raise
            console.note(f"the watch broke off: {failure.cause}")
        _wait_for_daemon(client)
        resuming = True
        console.note(f"resuming after revision {position['after_revision']}")


def _revisions(client: Client, position: Message) -> Iterator[Message]:
    """Those of one connection, each merged from its parts. One that is cut short is dropped."""
    event: Message = {}
    for part in client.stream("Watch", position, None):
        more = part.pop("more")
        messages.merge(event, part)
        if not more:
            yield event
            event = {}


def _wait_for_daemon(client: Client) -> None:
    deadline = time.monotonic() + (client.timeout or grpcurl.BULK_SECONDS)
    probe = dataclasses.replace(client, timeout=min(client.timeout or 5, 5))
    while True:
        time.sleep(_PAUSE_SECONDS)
        try:
            probe.call("GetStatus", {})
            return
        except Failure as failure:
            passing = failure.code == Exit.UNREACHABLE or failure.status == Code.RESOURCE_EXHAUSTED
            if not passing or time.monotonic() > deadline:
                raise


def _describe(event: Message) -> Iterator[str]:
    cause = enum_word(event["cause"], "CAUSE_")
    if cause == "unspecified":
        yield f"Watching after revision {event['revision']} of epoch {event['epoch']}."
        return
    request = f", request {quote(event['request_id'])}" if event["request_id"] else ""
    yield f"Revision {event['revision']}: {cause} by {quote(event['caller'])}{request}"
    yield from indented(views.link_changes(event["link_changes"]))
    yield from indented(circuit_views.circuit_changes(event.get("circuits", [])))
    yield from indented(views.lightpath_changes(event["lightpath_changes"]))
    if event["waveband_path_changes"]:
        yield from indented(views.waveband_path_changes(event["waveband_path_changes"]))
    if "network_update" in event:
        yield from indented(_network_changes(event["network_update"]))
    if homeless := event.get("homeless_lightpath_ids"):
        yield f"  Home forgotten, as a link of it is gone: {', '.join(homeless)}"


def _network_changes(update: Message) -> Iterator[str]:
    yield from (f"Link {quote(name)}: removed" for name in update["remove_links"])
    yield from (f"Node {quote(name)}: removed" for name in update["remove_nodes"])
    yield from (f"Node {quote(node['name'])}: added" for node in update["add_nodes"])
    for link in update["add_links"]:
        yield f"Link {quote(link['name'])}: added between {link['a']} and {link['b']}"
    for node in update["set_converters"]:
        yield f"Node {quote(node['node'])}: converters {node.get('converters', 'unlimited')}"
    for link in update["set_unavailable_wavelengths"]:
        wavelengths = ",".join(map(str, link["unavailable_wavelengths"])) or "none"
        yield f"Link {quote(link['link'])}: unavailable wavelengths {wavelengths}"
    for link in update.get("set_links", []):
        if "length_km" in link:
            yield f"Link {quote(link['link'])}: length {link['length_km']:,.15g} km"
        if "srlgs" in link:
            groups = ", ".join(map(quote, link["srlgs"]["names"])) or "none"
            yield f"Link {quote(link['link'])}: risk groups {groups}"
        for field, way in (("gsnr_ab_db", "from a to b"), ("gsnr_ba_db", "from b to a")):
            if field in link:
                yield f"Link {quote(link['link'])}: GSNR {link[field]:g} dB {way}"
    if signal := update.get("set_signal"):
        yield f"Signal: {signal_views.summary(signal)}"


COMMAND = Command(
    "watch",
    "print every change as it is made, and resume after a disconnect",
    ["bandwayctl watch", "bandwayctl watch --json --after-revision 1200 --epoch 1797870000000"],
    run,
    add_arguments,
)
