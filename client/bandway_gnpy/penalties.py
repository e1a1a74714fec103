"""Warns of what GNPy holds against a mode besides noise, which Bandway does not judge."""

import heapq
import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from bandwayctl.report import Report
from bandwayctl.text import quote

from bandway_gnpy.grid import SLOT_GHZ
from bandway_gnpy.modes import Mode
from bandway_gnpy.noise import Passage, from_db, to_db
from bandway_gnpy.topology import Arc, Node


def warn(
    modes: Sequence[Mode],
    passages: Mapping[Arc, Passage],
    ends_db: float,
    margins_db: tuple[float, float],
    report: Report,
) -> None:
    """`margins_db` has the margin that Bandway keeps, and the one that GNPy asks for."""
    for mode in modes:
        if any(mode.record[f"rx_channel_power_{end}_dbm"] is not None for end in ("min", "max")):
            report.warn("Bandway does not judge the power that these modes receive", mode.name)
    penalised = [mode for mode in modes if mode.record["penalties"]]
    if not penalised:
        return
    routes = list(_quietest_routes(passages, modes[0].launch.symbol_rate_gbaud))
    ours, theirs = margins_db
    for mode in penalised:
        spares = [(to_db(it.noise + from_db(ends_db)) - mode.need_db, it) for it in routes]
        allowed = [(spare, route) for spare, route in spares if spare >= ours]
        refused = [spare for spare, route in allowed if spare - _penalty_db(mode, route) < theirs]
        verdict = f"GNPy accepts all {len(allowed):,}, but may refuse a detour"
        if refused:
            safe = math.floor(10 * max(refused) + 1) / 10
            verdict = (
                f"GNPy refuses {len(refused):,} of {len(allowed):,}; --margin-db {safe:g} bars them"
            )
        report.warn(
            f"Bandway leaves out the dispersion and polarisation penalties of {quote(mode.name)}. "
            f"Of the quietest routes between nodes that it would not regenerate, {verdict}"
        )


def _penalty_db(mode: Mode, route: Passage) -> float:
    """Infinite beyond the mode's tables."""
    amounts = {
        "chromatic_dispersion": route.dispersion_ps_nm,
        "pmd": route.pmd_ps,
        "pdl": route.pdl_db,
    }
    return sum(
        float(np.interp(amounts[kind], it["up_to_boundary"], it["penalty_value"], np.inf, np.inf))
        for kind, it in mode.record["penalties"].items()
    )


def _quietest_routes(passages: Mapping[Arc, Passage], gbaud: float) -> Iterator[Passage]:
    """From each node to each other, by Dijkstra's method."""
    leaving: dict[Node, list[Arc]] = defaultdict(list)
    for arc in passages:
        leaving[arc.tail].append(arc)
    order = itertools.count()
    for source in list(leaving):
        reached: set[Node] = set()
        queue = [(0.0, next(order), source, _through(source, Passage(0, 0, 0, 0)))]
        while queue:
            _, _, node, route = heapq.heappop(queue)
            if node in reached:
                continue
            reached.add(node)
            if node is not source:
                yield route
            for arc in leaving[node]:
                longer = _through(arc.head, _then(route, passages[arc], gbaud))
                heapq.heappush(queue, (longer.noise, next(order), arc.head, longer))


def _then(first: Passage, second: Passage, gbaud: float) -> Passage:
    return Passage(
        first.noise + second.noise + gbaud / SLOT_GHZ * first.noise * second.noise,
        first.dispersion_ps_nm + second.dispersion_ps_nm,
        math.hypot(first.pmd_ps, second.pmd_ps),
        math.hypot(first.pdl_db, second.pdl_db),
    )


def _through(node: Node, route: Passage) -> Passage:
    roadm = node.roadm.params
    return _then(route, Passage(0, 0, 1e12 * roadm.pmd, roadm.pdl), gbaud=0)
