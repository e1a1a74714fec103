"""Has GNPy place and set the amplifiers, and finds each arc again in what it made."""

import re

from bandwayctl.report import Report
from bandwayctl.text import quote
from gnpy.core.elements import Edfa, Fiber, Multiband_amplifier, RamanFiber, Transceiver
from gnpy.tools.worker_utils import designed_network

from bandway_gnpy import names
from bandway_gnpy.errors import Refusal
from bandway_gnpy.loading import Element, Equipment, Graph
from bandway_gnpy.topology import Topology, follow

_SPAN_SUFFIX = re.compile(r"_\(\d+/\d+\)$")  # Of the pieces into which GNPy cuts a long fibre.


def check_physics(graph: Graph, has_simulation: bool, report: Report) -> None:
    for element in graph:
        if isinstance(element, RamanFiber) and not has_simulation:
            raise Refusal(f"the Raman fibre {quote(element.uid)} needs --sim-params, as in GNPy")
        if isinstance(element, Multiband_amplifier):
            report.warn(
                "the network has several bands, but Bandway has one grid: the other bands are "
                "unused, and count as dark; --first-channel-ghz chooses the band"
            )


def design(graph: Graph, topology: Topology, library: Equipment, insert_amplifiers: bool) -> int:
    """Changes `graph`, and the `line` of each arc. Gives how many amplifiers GNPy chose."""
    _add_transceivers(graph, topology)
    given = set(graph)
    named = sum(bool(amplifier.params.type_variety) for amplifier in _amplifiers(graph))
    designed_network(library, graph, no_insert_edfas=not insert_amplifiers)

    def origin(line: list[Element]) -> str | None:
        """The uid in the file of the line's first element. None if GNPy added them all."""
        for element in line:
            if element in given:
                return str(element.uid)
            if isinstance(element, Fiber):
                return _SPAN_SUFFIX.sub("", element.uid)
        return None

    lines = {}
    for node in topology.nodes:
        for first in graph.successors(node.roadm):
            line, end = follow(graph, first)
            lines[node.roadm, end, origin(line)] = line
    for arc in topology.arcs:
        arc.line = lines[arc.tail.roadm, arc.head.roadm, origin(arc.line)]
    return len(_amplifiers(graph)) - named


def _amplifiers(graph: Graph) -> list[Element]:
    return [element for element in graph if isinstance(element, Edfa | Multiband_amplifier)]


def _add_transceivers(graph: Graph, topology: Topology) -> None:
    """Bandway adds, drops and regenerates at any node, so GNPy must know what that costs there."""
    uids = names.Unique([element.uid for element in graph])
    for node in topology.nodes:
        sides = graph.predecessors(node.roadm), graph.successors(node.roadm)
        if not all(any(isinstance(each, Transceiver) for each in side) for side in sides):
            transceiver = Transceiver(uid=uids.claim(f"trx {node.name}"))
            graph.add_edge(transceiver, node.roadm, weight=0)
            graph.add_edge(node.roadm, transceiver, weight=0)
