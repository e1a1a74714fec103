"""The API's records as people read them."""

from collections.abc import Iterator

from bandwayctl.messages import Message, enum_word
from bandwayctl.text import indented, plural, quote, table


def route(stretch: Message) -> str:
    """The nodes of a segment or a waveband path."""
    return " → ".join(stretch["nodes"])


def whole_route(lightpath: Message) -> str:
    """The nodes of a lightpath, with those that convert it in brackets."""
    nodes = [lightpath["source"]]
    for segment in lightpath["segments"][:-1]:
        nodes += [*segment["nodes"][1:-1], f"[{segment['nodes'][-1]}]"]
    return " → ".join(nodes + lightpath["segments"][-1]["nodes"][1:])


def totals(sums: Message) -> str:
    return (
        f"{plural(sums['lightpaths'], 'lightpath')} on "
        f"{plural(sums['waveband_paths'], 'waveband path')}"
    )


def lightpath(record: Message, verb: str) -> Iterator[str]:
    """A headline that starts with `verb`, and the segments to program."""
    facts = [plural(record["hops"], "hop"), plural(record["conversions"], "conversion")]
    if "length_km" in record:
        facts.append(f"{record['length_km']:,.1f} km")
    if record["label"]:
        facts.append(f"label {quote(record['label'])}")
    name = f"{verb} {record['id']}".rstrip()
    yield f"{name}: {record['source']} → {record['destination']}, {', '.join(facts)}"
    yield from indented(
        table(
            [">WAVELENGTH", ">GHZ", ">BAND", "WAVEBAND PATH", "SEGMENT"],
            (
                [
                    segment["wavelength"],
                    f"{segment['frequency_ghz']:.10g}",
                    segment["band"],
                    segment["waveband_path_id"],
                    route(segment),
                ]
                for segment in record["segments"]
            ),
        )
    )


def lightpath_table(records: list[Message]) -> list[str]:
    return table(
        ["ID", ">HOPS", ">KM", "WAVELENGTHS", "LABEL", "ROUTE, [CONVERTED AT]"],
        (
            [
                record["id"],
                record["hops"],
                f"{record['length_km']:,.0f}" if "length_km" in record else "-",
                ",".join(str(segment["wavelength"]) for segment in record["segments"]),
                record["label"] or "-",
                whole_route(record),
            ]
            for record in records
        ),
    )


def waveband_path_table(paths: list[Message]) -> list[str]:
    return table(["ID", ">BAND", "ROUTE"], ([p["id"], p["band"], route(p)] for p in paths))


def waveband_path_changes(changes: list[Message]) -> Iterator[str]:
    if not changes:
        yield "No waveband path changes."
        return
    rows = []
    for change in changes:
        path = change.get("after") or change["before"]
        was = f" (was {route(change['before'])})" if {"before", "after"} <= change.keys() else ""
        kind = enum_word(change["kind"], "WAVEBAND_PATH_CHANGE_KIND_")
        rows.append([kind, path["id"], path["band"], route(path) + was])
    yield "Waveband paths:"
    yield from indented(table(["CHANGE", "ID", ">BAND", "ROUTE"], rows))


# For each reason, where an operator should look next.
_ADVICE = {
    "no route": "Only a new link can join these nodes.",
    "no wavelength": "See what fills a link with `bandwayctl list lightpaths --link LINK`.",
    "no waveband": "See where a link's bands lead with "
    "`bandwayctl list waveband-paths --link LINK`.",
    "no converter": "See what uses a node with `bandwayctl list lightpaths --node NODE`.",
}


def blocked(obstacle: Message) -> Iterator[str]:
    reason = enum_word(obstacle["reason"], "BLOCK_REASON_")
    yield f"Blocked ({reason}): {obstacle['message']}"
    for kind in ("links", "nodes"):
        if obstacle[kind]:
            yield f"  {kind.capitalize()} in the way: {', '.join(map(quote, obstacle[kind]))}"
    if fitting := obstacle["placeable"]:
        yield f"  Nothing was kept, but --count {fitting} would fit."
    if reason in _ADVICE:
        yield "  " + _ADVICE[reason]
