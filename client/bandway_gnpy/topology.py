"""Finds the nodes and links among GNPy's elements, as core/readers/networks/gnpy.cc does."""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass

from bandwayctl.report import Report
from bandwayctl.text import quote
from gnpy.core.elements import Fiber, Roadm, Transceiver

from bandway_gnpy import names
from bandway_gnpy.errors import Refusal
from bandway_gnpy.loading import Element, Graph, Json

Place = tuple[float, float]  # Latitude and longitude.
_ONE_METRE = 0.001


@dataclass(frozen=True, eq=False)
class Node:
    name: str
    roadm: Element
    place: Place | None


@dataclass(eq=False)
class Arc:
    tail: Node
    head: Node
    length_km: float
    line: list[Element]  # What lies between the two ROADMs. The design adds to it.


@dataclass(frozen=True, eq=False)
class Link:
    name: str
    ab: Arc
    ba: Arc

    @property
    def length_km(self) -> float:
        return max(self.ab.length_km, self.ba.length_km)


@dataclass(frozen=True)
class Topology:
    name: str
    nodes: list[Node]
    links: list[Link]

    @property
    def arcs(self) -> list[Arc]:
        return [arc for link in self.links for arc in (link.ab, link.ba)]


def find(document: Json, graph: Graph, report: Report) -> Topology:
    """`graph` is `document` as loaded, before the design."""
    by_uid = {element.uid: element for element in graph}
    records = [each for each in document["elements"] if isinstance(by_uid[each["uid"]], Roadm)]
    uids = [record["uid"] for record in records]
    nodes = {
        uid: Node(name, by_uid[uid], place)
        for uid, name, place in zip(uids, names.of_nodes(uids), _places(records), strict=True)
    }
    arcs = []
    # The order of the connections decides which end of a link is first, and so its name.
    for uid, first in dict.fromkeys(
        (c["from_node"], c["to_node"]) for c in document["connections"]
    ):
        if uid not in nodes:
            continue
        line, end = follow(graph, by_uid[first])
        fibres_km = [each.params.length / 1000 for each in line if isinstance(each, Fiber)]
        if end.uid == uid:
            report.warn("dropped what leads from a ROADM back to itself", uid)
        elif end.uid in nodes:
            arcs.append(Arc(nodes[uid], nodes[end.uid], round(sum(fibres_km), 6), line))
        elif line:
            report.warn("dropped lines that reach no ROADM, and their noise with them", first)

    pairs = _pair(arcs, report)
    if not pairs:
        raise Refusal("the network has no two ROADMs with a fibre each way between them")
    link_names = names.of_links([(ab.tail.name, ab.head.name) for ab, _ in pairs])
    links = [Link(name, *pair) for name, pair in zip(link_names, pairs, strict=True)]
    for link in links:
        if abs(link.ab.length_km - link.ba.length_km) > _ONE_METRE:
            report.warn("links whose directions differ in length get the greater", link.name)
    return Topology(names.clean(document.get("network_name") or ""), list(nodes.values()), links)


def follow(graph: Graph, first: Element) -> tuple[list[Element], Element]:
    """The line that starts with `first`, and its end: a ROADM, a transceiver or a dead end."""
    line, element = [], first
    while not isinstance(element, Roadm | Transceiver):
        if graph.in_degree(element) > 1 or graph.out_degree(element) > 1:
            raise Refusal(
                f"element {quote(element.uid)} has several inputs or outputs; "
                "only a ROADM may, so each direction needs its own"
            )
        line.append(element)
        if graph.out_degree(element) == 0:
            break
        (element,) = graph.successors(element)
    return line, element


def _pair(arcs: Sequence[Arc], report: Report) -> list[tuple[Arc, Arc]]:
    """Opposite arcs, in the order of the first of each two. Those of equal length go together."""
    opposites: dict[Arc, Arc] = {}
    for by_length in (True, False):
        waiting: dict[tuple[Node, Node, float], deque[Arc]] = defaultdict(deque)
        for arc in [arc for arc in arcs if arc not in opposites]:
            length = arc.length_km if by_length else 0
            if queue := waiting[arc.head, arc.tail, length]:
                opposites[arc] = queue.popleft()
                opposites[opposites[arc]] = arc
            else:
                waiting[arc.tail, arc.head, length].append(arc)

    pairs: dict[Arc, Arc] = {}
    for arc in arcs:
        if arc not in opposites:
            way = f"{arc.tail.name} → {arc.head.name}"
            report.warn("dropped one-way fibres, since a link needs one each way", way)
        elif opposites[arc] not in pairs:
            pairs[arc] = opposites[arc]
    return list(pairs.items())


def _places(roadms: Sequence[Json]) -> list[Place | None]:
    """None where it is unknown, and for all if they are places in a drawing."""
    places: list[Place | None] = []
    for roadm in roadms:
        location = roadm.get("metadata", {}).get("location", {})
        latitude, longitude = location.get("latitude"), location.get("longitude")
        is_given = all(isinstance(each, int | float) for each in (latitude, longitude))
        places.append((float(latitude), float(longitude)) if is_given else None)
    given = [place for place in places if place]
    is_drawing = (
        any(abs(latitude) > 90 or abs(longitude) > 180 for latitude, longitude in given)
        or all(degrees.is_integer() for place in given for degrees in place)
        or all(abs(degrees) <= 1 for place in given for degrees in place)
    )
    return [None if is_drawing or place == (0, 0) else place for place in places]
