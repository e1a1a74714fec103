"""The API's records as people read them."""

from collections import Counter
from collections.abc import Iterator

from bandwayctl import signal_views
from bandwayctl.messages import Message, enum_word
from bandwayctl.text import indented, plural, quote, sparse_table, table

DRY_RUN = "This was a dry run: nothing has changed."
ROUTE = "ROUTE, [CONVERTED AT]"
# The kinds of violation whose own names would not read as one.
_BREACHES = {
    "max length": "too long",
    "reach": "beyond reach",
    "excluded srlg": "in excluded srlg",
    "noise": "too noisy",
}


def route(stretch: Message) -> str:
    """The nodes of a segment or a waveband path."""
    return " → ".join(stretch["nodes"])


def whole_route(lightpath: Message) -> str:
    """The nodes of a lightpath, with those that convert it in brackets."""
    nodes = [lightpath["source"]]
    for segment in lightpath["segments"][:-1]:
        nodes += [*segment["nodes"][1:-1], f"[{segment['nodes'][-1]}]"]
    return " → ".join(nodes + lightpath["segments"][-1]["nodes"][1:])


def one_line(record: Message) -> str:
    """A lightpath's route, with what else it takes to judge it."""
    facts = [f"{_km(record)} km"] if "length_km" in record else []
    facts.append(f"wavelength{'s' if record['conversions'] else ''} {_wavelengths(record)}")
    if _is_symmetric(record):
        facts.append("symmetric")
    facts += signal_views.mode(record)
    if (margin := signal_views.margin(record)) != "-":
        facts.append(f"margin {margin} dB")
    facts += _precedence(record)
    return f"{whole_route(record)} ({'; '.join(facts)})"


def totals(sums: Message) -> str:
    return (
        f"{plural(sums['lightpaths'], 'lightpath')} on "
        f"{plural(sums['waveband_paths'], 'waveband path')}"
    )


def size(network: Message) -> str:
    """Of a NetworkSummary."""
    return f"{plural(network['nodes'], 'node')}, {plural(network['links'], 'link')}"


def state(value: str) -> str:
    return enum_word(value, "LINK_STATE_")


def part_in_group(record: Message) -> str:
    """Such as "backup reverse", or nothing."""
    words = (enum_word(record["role"], "ROLE_"), enum_word(record["direction"], "DIRECTION_"))
    return " ".join(word for word in words if word != "unspecified")


def _is_symmetric(record: Message) -> bool:
    """A daemon of the first release does not send the field."""
    return bool(record.get("symmetric"))


def disjointness(value: str) -> str:
    """As --protection takes it."""
    return enum_word(value, "PROTECTION_").replace(" ", "-")


def _precedence(record: Message) -> list[str]:
    """Its priority and pinning, where they are not the usual."""
    words = [f"priority {record['priority']}"] if record.get("priority") else []
    return [*words, "pinned"] if record.get("pinned") else words


def violations(record: Message) -> list[str]:
    """Of a lightpath or a circuit."""
    return [f"Breaks a term: {each['message']}" for each in record.get("violations", [])]


def notes(record: Message, away: bool) -> str:
    """One cell for what is unusual about a lightpath or a circuit."""
    words = ["pinned"] if record.get("pinned") else []
    words += ["away"] if away else []
    kinds = (enum_word(each["kind"], "VIOLATION_KIND_") for each in record.get("violations", []))
    words += [_BREACHES.get(kind, kind) for kind in kinds]
    return ", ".join(words) or "-"


def steps(reply: Message) -> list[Message]:
    """The revisions of a Reroute, in order."""
    return [*reply.get("earlier_steps", []), reply]


def _constraints(given: Message) -> Iterator[str]:
    for field, words in (
        ("exclude_nodes", "not at"),
        ("exclude_links", "not over"),
        ("exclude_srlgs", "not in risk group"),
        ("via_nodes", "via"),
    ):
        if given[field]:
            yield f"{words} {', '.join(map(quote, given[field]))}"
    if "max_hops" in given:
        yield f"at most {plural(given['max_hops'], 'hop')}"
    if "max_length_km" in given:
        yield f"at most {given['max_length_km']:,.15g} km"
    if "max_conversions" in given:
        yield f"at most {plural(given['max_conversions'], 'conversion')}"
    for other in given["diverse_from"]:
        yield f"{disjointness(other['kind'])}-diverse from {other['lightpath_id']}"


def _terms(record: Message) -> Iterator[str]:
    if state(record["state"]) != "up":
        yield f"State: {state(record['state'])}"
    if record["group_id"]:
        kind = disjointness(record["protection"])
        protection = "" if kind == "unspecified" else f", with {kind} protection"
        symmetry = ", symmetric" if _is_symmetric(record) else ""
        yield f"Group: {part_in_group(record)} in {record['group_id']}{symmetry}{protection}"
    if "constraints" in record:
        yield f"Constraints: {'; '.join(_constraints(record['constraints']))}"
    yield from violations(record)
    if record.get("home"):
        home = record | {"segments": record["home"]}
        wavelengths = f"wavelength{'s' if len(record['home']) > 1 else ''} {_wavelengths(home)}"
        yield f"Away from home: {whole_route(home)} ({wavelengths})"


def lightpath(record: Message, verb: str) -> Iterator[str]:
    """A headline that starts with `verb`, and the segments to program."""
    facts = [plural(record["hops"], "hop"), plural(record["conversions"], "conversion")]
    if "length_km" in record:
        facts.append(f"{record['length_km']:,.1f} km")
    facts += signal_views.mode(record)
    if record["label"]:
        facts.append(f"label {quote(record['label'])}")
    facts += _precedence(record)
    name = f"{verb} {record['id']}".rstrip()
    yield f"{name}: {record['source']} → {record['destination']}, {', '.join(facts)}"
    yield from indented(_terms(record))
    if sites := [segment["nodes"][0] for segment in record["segments"][1:]]:
        yield f"  Converted at: {', '.join(sites)}"
    yield from indented(
        sparse_table(
            [">WAVELENGTH", ">GHZ", ">BAND", ">GSNR DB", ">MARGIN DB", "WAVEBAND PATH", "SEGMENT"],
            (
                [
                    segment["wavelength"],
                    f"{segment['frequency_ghz']:.10g}",
                    segment["band"],
                    signal_views.decibels(segment.get("gsnr_db")),
                    signal_views.decibels(segment.get("margin_db")),
                    segment["waveband_path_id"],
                    route(segment),
                ]
                for segment in record["segments"]
            ),
            usual={">GSNR DB": "-", ">MARGIN DB": "-"},
        )
    )


def lightpath_table(records: list[Message]) -> list[str]:
    return sparse_table(
        [
            "ID",
            "STATE",
            "GROUP",
            "ROLE",
            "SYMMETRIC",
            ">PRIORITY",
            "NOTES",
            ">HOPS",
            ">KM",
            "MODE",
            ">MARGIN DB",
            "WAVELENGTHS",
            "LABEL",
            ROUTE,
        ],
        (
            [
                record["id"],
                state(record["state"]),
                record["group_id"] or "-",
                part_in_group(record) or "-",
                "yes" if _is_symmetric(record) else "-",
                str(record.get("priority", 0)),
                notes(record, away=bool(record.get("home"))),
                record["hops"],
                _km(record),
                record.get("mode") or "-",
                signal_views.margin(record),
                _wavelengths(record),
                record["label"] or "-",
                whole_route(record),
            ]
            for record in records
        ),
        usual={
            "STATE": "up",
            "GROUP": "-",
            "ROLE": "-",
            "SYMMETRIC": "-",
            ">PRIORITY": "0",
            "NOTES": "-",
            "MODE": "-",
            ">MARGIN DB": "-",
        },
    )


def _km(record: Message) -> str:
    return f"{record['length_km']:,.0f}" if "length_km" in record else "-"


def _wavelengths(record: Message) -> str:
    return ",".join(str(segment["wavelength"]) for segment in record["segments"])


def _has_moved(before: Message, after: Message) -> bool:
    """A segment's GSNR and margin also change where it stays."""

    def places(record: Message) -> list[Message]:
        return [segment | {"gsnr_db": 0, "margin_db": 0} for segment in record["segments"]]

    return places(before) != places(after)


def _what_happened(change: Message) -> str:
    if "before" not in change:
        return "placed"
    if "after" not in change:
        return "released"
    if _has_moved(change["before"], change["after"]):
        return "moved"
    if change["before"]["state"] != change["after"]["state"]:
        return "now " + state(change["after"]["state"])
    return "altered"


def _alterations(before: Message, after: Message) -> Iterator[str]:
    """What has changed in a lightpath besides its route and state."""

    def differs(field: str) -> bool:
        return before.get(field) != after.get(field)

    if differs("label"):
        yield f"label {quote(before['label'])} → {quote(after['label'])}"
    if differs("priority"):
        yield f"priority {before['priority']} → {after['priority']}"
    if differs("mode"):
        yield f"mode {quote(before['mode'])} → {quote(after['mode'])}"
    if differs("pinned"):
        yield "pinned" if after["pinned"] else "unpinned"
    if differs("protection"):
        yield f"protection {disjointness(after['protection']).replace('unspecified', 'dropped')}"
    if differs("group_id") and after["group_id"]:
        yield f"now in {after['group_id']}"
    if signal_views.margin(before) != signal_views.margin(after):
        yield f"margin now {signal_views.margin(after)} dB"
    if not _has_moved(before, after):
        if differs("length_km"):
            yield f"now {_km(after)} km"
        if differs("home") and not after["home"]:
            yield "home forgotten"
    if differs("violations"):
        breaches = [f"breaks a term: {each['message']}" for each in after["violations"]]
        yield from breaches or ["its terms hold again"]


def lightpath_changes(changes: list[Message]) -> Iterator[str]:
    def cells(record: Message) -> list[str]:
        return [_wavelengths(record), whole_route(record)]

    rows, details = [], []
    for change in changes:
        record, kind = change.get("after") or change["before"], _what_happened(change)
        rows.append([kind, record["id"], *cells(record)])
        if kind == "moved":
            rows.append(["  from", "", *cells(change["before"])])
        if altered := "; ".join(_alterations(change.get("before") or record, record)):
            details.append(f"{record['id']}: {altered}")
    if rows:
        yield "Lightpaths:"
        yield from indented(table(["CHANGE", "ID", "WAVELENGTHS", ROUTE], rows))
        yield from indented(details)


def link_changes(changes: list[Message]) -> Iterator[str]:
    for change in changes:
        before, after = state(change["before"]), state(change["after"])
        states = f"still {after}" if before == after else f"{before} → {after}"
        maintenance = {
            (False, True): ", maintenance begins",
            (True, True): ", in maintenance",
            (True, False): ", maintenance ends",
        }.get((bool(change.get("maintenance_before")), bool(change.get("maintenance_after"))), "")
        yield f"Link {quote(change['link'])}: {states}{maintenance}"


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
    "no route": "Only a new or repaired link can join these nodes.",
    "no wavelength": "See what fills a link with `bandwayctl list lightpaths --link LINK`.",
    "no waveband": "See where a link's bands lead with "
    "`bandwayctl list waveband-paths --link LINK`.",
    "no converter": "See what uses a node with `bandwayctl list lightpaths --node NODE`.",
    "no disjoint path": "A weaker --protection or fewer constraints may leave a pair.",
    "noise": "Compare the modes with `bandwayctl modes SOURCE DESTINATION`.",
    "search limit": "A route may exist: fewer constraints or --via nodes make the search easier.",
}


def reason(obstacle: Message) -> str:
    return enum_word(obstacle["reason"], "BLOCK_REASON_")


def blocked(obstacle: Message) -> Iterator[str]:
    yield f"Blocked ({reason(obstacle)}): {obstacle['message']}"
    if obstacle["links"]:
        yield f"  Links in the way: {', '.join(map(quote, obstacle['links']))}"
    if obstacle["nodes"] and reason(obstacle) == "no converter":
        counts: Counter[str] = Counter(obstacle["nodes"])
        lacks = (f"{count} at {quote(node)}" for node, count in counts.items())
        yield f"  Converters lacking: {', '.join(lacks)}"
    elif obstacle["nodes"]:
        yield f"  Nodes in the way: {', '.join(map(quote, obstacle['nodes']))}"
    yield from indented(signal_views.way_out(obstacle))
    if fitting := obstacle["placeable"]:
        yield f"  Nothing was kept, but --count {fitting} would fit."
    if advice := _ADVICE.get(reason(obstacle)):
        yield "  " + advice
