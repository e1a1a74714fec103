"""Turns GNPy's path requests into a demand list."""

import csv
import io
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from bandwayctl.report import Report
from bandwayctl.text import quote
from gnpy.core.elements import Transceiver

from bandway_gnpy import names
from bandway_gnpy.errors import Refusal
from bandway_gnpy.grid import GIGA
from bandway_gnpy.loading import Graph, Json
from bandway_gnpy.modes import Mode
from bandway_gnpy.survey import Survey
from bandway_gnpy.topology import Topology, follow


@dataclass(frozen=True)
class Demand:
    source: str
    destination: str
    count: int
    label: str
    both_ways: bool
    mode: str
    protection: str = ""


def convert(
    services: Json, graph: Graph, survey: Survey, all_both_ways: bool, report: Report
) -> list[Demand]:
    sites = _sites(graph, survey.topology)
    demands: dict[str, Demand] = {}
    for request in services["path-request"]:
        name = str(request["request-id"])
        if name in demands:
            raise Refusal(f"two requests have the id {quote(name)}")
        for end in (request["source"], request["destination"]):
            if end not in sites:
                raise Refusal(f"request {quote(name)}: no ROADM has the transceiver {quote(end)}")
        source, destination = sites[request["source"]], sites[request["destination"]]
        if source == destination:
            raise Refusal(f"request {quote(name)}: both its ends are at {quote(source)}")
        terms = request["path-constraints"]["te-bandwidth"]
        mode = _mode(name, terms, survey, report)
        count = max(1, math.ceil((terms.get("path_bandwidth") or 0) / mode.record["bit_rate"]))
        both_ways = all_both_ways or bool(request.get("bidirectional"))
        demands[name] = Demand(source, destination, count, names.clean(name), both_ways, mode.name)
        _warn_of_lost_terms(name, request, survey, report)
    _protect(demands, services.get("synchronization", []), report)
    return list(demands.values())


def _sites(graph: Graph, topology: Topology) -> dict[str, str]:
    """The node that each transceiver feeds, by its uid."""
    nodes = {node.roadm: node.name for node in topology.nodes}
    ends = (
        (element.uid, follow(graph, first)[1])
        for element in graph
        if isinstance(element, Transceiver)
        for first in graph.successors(element)
    )
    return {uid: nodes[end] for uid, end in ends if end in nodes}


def _mode(name: str, terms: Json, survey: Survey, report: Report) -> Mode:
    transceiver, wanted = terms["trx_type"], terms.get("trx_mode")
    its_modes = [it for it in (*survey.modes, *survey.left_out) if it.transceiver == transceiver]
    asked = [mode for mode in its_modes if wanted in (None, mode.record["format"])]
    if not asked:
        missing = f"{transceiver} {wanted}" if wanted else str(transceiver)
        raise Refusal(f"request {quote(name)}: the equipment has no {quote(missing)}")
    if wanted and asked[0] in survey.modes:
        return asked[0]
    kept = [mode for mode in its_modes if mode in survey.modes]
    mode = min(kept, key=lambda it: it.need_db, default=survey.modes[0])
    lack = "a mode that was left out" if wanted else "no mode"
    report.warn(f"requests with {lack} get their bandwidth in {quote(mode.name)}", name)
    return mode


def _warn_of_lost_terms(name: str, request: Json, survey: Survey, report: Report) -> None:
    terms = request["path-constraints"]["te-bandwidth"]
    slots = terms.get("effective-freq-slot") or []
    spacing = terms.get("spacing")
    lost = {
        "the nodes to include": request.get("explicit-route-objects"),
        "the frequency slots": any(it.get(key) is not None for it in slots for key in "NM"),
        "the spacing": spacing and spacing / GIGA != survey.grid.spacing_ghz,
        "the power or the load": any(
            terms.get(key) for key in ("output-power", "tx_power", "max-nb-of-channel")
        ),
    }
    for what in filter(lost.get, lost):
        report.warn(f"a demand list cannot say {what} of these requests", name)


def _protect(demands: dict[str, Demand], groups: Sequence[Json], report: Report) -> None:
    """Two like requests that must be disjoint are one protected demand."""
    vectors = {
        (tuple(sorted(set(map(str, group["svec"]["request-id-number"])))), _kind(group["svec"]))
        for group in groups
    }
    uses = Counter(name for members, _ in vectors for name in members)
    if unknown := sorted(uses.keys() - demands.keys()):
        raise Refusal(f"a synchronization names the request {quote(unknown[0])}, which is missing")
    for members, kind in sorted(vectors):
        label = names.clean(" + ".join(members))
        alike = {replace(demands[name], label=label, protection=kind) for name in members}
        if kind and len(members) == 2 and len(alike) == 1 and all(uses[it] == 1 for it in members):
            demands[members[0]] = alike.pop()
            del demands[members[1]]
        else:
            report.warn("a demand list cannot keep these requests disjoint", label)


def _kind(vector: Json) -> str:
    """Empty unless a list's `protection` can say all of it."""
    kinds = frozenset(vector.get("disjointness", "").split())
    known = {("link",): "link", ("node",): "node", ("link", "node"): "node"}
    return known.get(tuple(sorted(kinds)), "")


def to_csv(demands: Sequence[Demand]) -> bytes:
    """GNPy's way back has the route and the spectrum of the way there, so it is symmetric."""
    columns: dict[str, Sequence[str | int]] = {
        "source": [it.source for it in demands],
        "destination": [it.destination for it in demands],
        "count": [it.count for it in demands],
        "label": [it.label for it in demands],
        "mode": [it.mode for it in demands],
    }
    if any(it.both_ways for it in demands):
        answers = ["yes" if it.both_ways else "no" for it in demands]
        columns |= {"bidirectional": answers, "symmetric": answers}
    if any(it.protection for it in demands):
        columns["protection"] = [it.protection for it in demands]
    text = io.StringIO()
    text.write(",".join(columns) + "\n")
    # Text is always quoted, since some spreadsheets also split at a semicolon.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerows(map(_inert, row) for row in zip(*columns.values(), strict=True))
    return text.getvalue().encode()


def _inert(cell: str | int) -> str | int:
    """A spreadsheet runs text that starts like a formula, unless an apostrophe leads it."""
    return "'" + cell if isinstance(cell, str) and cell.startswith(tuple("=+-@")) else cell
