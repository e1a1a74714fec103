"""What a cut, a drain or a repair did, as an operator needs it: circuits before lightpaths."""

from collections.abc import Iterator

from bandwayctl import circuit_views, views
from bandwayctl.messages import Message
from bandwayctl.text import indented, plural, table

_SCREEN_LINES = 24


def describe(request: Message, reply: Message, brief: bool) -> Iterator[str]:
    """Of a SetLinkState. `brief` leaves out what a controller would program."""
    dry_run = bool(request.get("validate_only"))
    headline = []
    if "circuits" in reply:  # A daemon of the first release says nothing of them.
        headline.append(
            _headline(reply, dry_run) + _still_on_drained_links(request, reply, dry_run)
        )
    body = list(_circuits(reply, dry_run)) if headline else []
    if not brief:
        body += _lightpaths(reply)
    yield from _links(request, reply)
    yield from headline
    yield from body
    if len(body) > _SCREEN_LINES:
        yield from headline  # The first has scrolled away.
    yield _tally(request, reply)
    if reply["abridged"]:
        yield (
            "The changes are too many for one reply: lists stop at 1,000 circuits, and counts at "
            "20,000 lightpaths. `bandwayctl list circuits` has them all."
        )
    if dry_run:
        yield views.DRY_RUN


def _verb(count: int, one: str, many: str, would: str, dry_run: bool) -> str:
    return f"would {would}" if dry_run else one if count == 1 else many


def _headline(reply: Message, dry_run: bool) -> str:
    down, unprotected, up = (reply[f"circuits_{state}"] for state in circuit_views.STATES)
    out = f"{plural(down, 'circuit')} {_verb(down, 'is', 'are', 'be', dry_run)} out"
    lost = (
        _verb(unprotected, "has lost its", "have lost their", "be without", dry_run) + " protection"
    )
    if down and unprotected:
        return f"{out} and {unprotected:,} {lost}."
    if down:
        return f"{out}."
    if unprotected:
        return f"{plural(unprotected, 'circuit')} {lost}."
    if up:
        which = "The 1 circuit" if up == 1 else f"All {up:,} circuits"
        return f"{which} concerned {_verb(up, 'is', 'are', 'be', dry_run)} up."
    return "No circuit is concerned."


def _still_on_drained_links(request: Message, reply: Message, dry_run: bool) -> str:
    """A sentence on those that are up for now, and that the works will hit."""
    state = views.state(request.get("state", ""))
    drains = state == "draining" or (request.get("maintenance") and state != "down")
    if not drains or reply["abridged"]:
        return ""
    staying = reply["circuits"]
    if request.get("restore"):
        hit = set(reply["hit_lightpath_ids"])
        stuck = {it["circuit_id"] for it in reply["unrestored"] if it["lightpath_id"] in hit}
        staying = [change for change in staying if change["id"] in stuck]
    if not staying:
        return ""
    verb = _verb(len(staying), "is still", "are still", "still be", dry_run)
    return f" {plural(len(staying), 'circuit')} {verb} on these links."


def _circuits(reply: Message, dry_run: bool) -> Iterator[str]:
    remarks = {left["circuit_id"]: "stays: " + _reason(left) for left in reply["unrestored"]}
    changes, stuck = reply["circuits"], set(remarks)
    for change in changes:
        if change["pinned"]:
            remarks.setdefault(change["id"], "pinned")

    def rank(change: Message) -> tuple[int, bool]:
        """Among those that are up, one that cannot leave a draining link is the worse."""
        is_up = circuit_views.state(change["after"]) == "up"
        return circuit_views.badness(change["after"]), is_up and change["id"] not in stuck

    yield from circuit_views.circuit_changes(sorted(changes, key=rank), remarks)
    if any(left["pinned"] for left in reply["unrestored"]):
        yield "A pinned circuit is moved only by `bandwayctl reroute ID`."
    if (moved := sum(change["moved"] for change in changes)) and not reply["abridged"]:
        yield f"{plural(moved, 'circuit')} {_verb(moved, 'was', 'were', 'be', dry_run)} moved."


def _reason(left: Message) -> str:
    return "pinned" if left.get("pinned") else views.reason(left["blocked"])


def _links(request: Message, reply: Message) -> Iterator[str]:
    if reply["link_changes"]:
        yield from views.link_changes(reply["link_changes"])
    elif "maintenance" in request:
        yield f"The links were {'in' if request['maintenance'] else 'out of'} maintenance already."
    elif (state := views.state(request["state"])) == "up":
        yield "No link has changed."  # One in maintenance is still draining.
    else:
        yield f"The links were {state} already."


def _lightpaths(reply: Message) -> Iterator[str]:
    yield from views.lightpath_changes(reply["lightpath_changes"])
    if reply["waveband_path_changes"]:
        yield from views.waveband_path_changes(reply["waveband_path_changes"])
    if reply["unrestored"]:
        yield "Not restored:"
        rows = (
            [left["lightpath_id"], _reason(left), left["blocked"]["message"]]
            for left in reply["unrestored"]
        )
        yield from indented(table(["ID", "REASON", "DETAIL"], rows))


def _tally(request: Message, reply: Message) -> str:
    hit = f"{plural(len(reply['hit_lightpath_ids']), 'lightpath')} on these links"
    if not request.get("restore"):
        return f"{hit}."
    restored, left = reply["restored_lightpath_ids"], reply["unrestored"]
    tried = {*restored, *(each["lightpath_id"] for each in left)}
    if elsewhere := len(tried.difference(reply["hit_lightpath_ids"])):
        hit += f", and {elsewhere:,} down elsewhere"
    return f"{hit}: {len(restored):,} restored, {len(left):,} not."
