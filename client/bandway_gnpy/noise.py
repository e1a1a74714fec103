"""Has GNPy send a full load along each arc. Wherever one number must do, it is the worst.

Noise here is the inverse of a linear GSNR over 0.1 nm.
"""

import copy
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from gnpy.core.elements import Transceiver
from gnpy.core.info import create_arbitrary_spectral_information

from bandway_gnpy.grid import GIGA
from bandway_gnpy.loading import Element, Graph
from bandway_gnpy.modes import Launch
from bandway_gnpy.topology import Arc, Node

Powers = dict[float, float]  # In dBm, by the channel's GHz.
LEAST_DB, MOST_DB = -10.0, 100.0  # Of a GSNR in a network file.
_SAME_POWER_DB = 0.01


def from_db(gsnr_db: float) -> float:
    return float(10 ** (-gsnr_db / 10))


def to_db(noise: float) -> float:
    """Rounded down to 0.001 dB, and within what a network file takes."""
    if not noise < from_db(LEAST_DB):
        return LEAST_DB
    return math.floor(-10_000 * math.log10(max(noise, from_db(MOST_DB))) + 1e-6) / 1000


@dataclass(frozen=True)
class Passage:
    """What a line does to the worst of the channels that Bandway may light."""

    noise: float
    dispersion_ps_nm: float
    pmd_ps: float
    pdl_db: float


@dataclass(frozen=True)
class Measurement:
    worst: Passage
    least_noise: float  # Under the kindest of the ways in which light can enter the arc.


def _entry(arc: Arc) -> str:
    """The degree by which the arc leaves its first ROADM."""
    return str([*arc.line, arc.head.roadm][0].uid)


def _exit(arc: Arc) -> str:
    return str([arc.tail.roadm, *arc.line][-1].uid)


def _transceivers(neighbours: Iterable[Element]) -> list[str]:
    return [each.uid for each in neighbours if isinstance(each, Transceiver)]


class Meter:
    """`load` has the channels that fill each arc, and `lit` those that Bandway may light on it."""

    def __init__(
        self,
        graph: Graph,
        spacing_ghz: float,
        load: Mapping[Arc, Sequence[float]],
        lit: Mapping[Arc, Sequence[float]],
    ) -> None:
        self._graph = graph
        self._spacing_ghz = spacing_ghz
        self._load = load
        self._lit = {arc: channels for arc, channels in lit.items() if channels}
        self._arriving: dict[Node, list[Arc]] = defaultdict(list)
        for arc in self._lit:
            self._arriving[arc.head].append(arc)

    def adding(self) -> list[float]:
        """The noise of each way to add a channel."""
        return [
            self._crossing(arc.tail, port, _entry(arc), self._lit[arc])
            for arc in self._lit
            for port in _transceivers(self._graph.predecessors(arc.tail.roadm))
        ]

    def dropping(self) -> list[float]:
        return [
            self._crossing(arc.head, _exit(arc), port, self._lit[arc])
            for arc in self._lit
            for port in _transceivers(self._graph.successors(arc.head.roadm))
        ]

    def measure(self, launch: Launch, tick: Callable[[], None]) -> dict[Arc, Measurement]:
        """Calls `tick` once for each arc that has a channel to light."""
        passages: dict[Arc, list[Passage]] = defaultdict(list)
        weakest: dict[Arc, Powers] = {}  # At the start of the arc.
        strongest: dict[Arc, Powers] = {}
        arrivals: dict[Arc, list[Powers]] = defaultdict(list)  # At its end.

        def try_powers(arc: Arc, entering: Sequence[Powers]) -> bool:
            """Noise is highest at one of the extremes of power. True if these are new ones."""
            is_new = False
            for extreme, known in ((min, weakest), (max, strongest)):
                rivals = [*entering, known.get(arc, {})]
                powers = {
                    ghz: extreme(each[ghz] for each in rivals if ghz in each)
                    for ghz in self._load[arc]
                }
                tried = [each[arc] for each in (weakest, strongest) if arc in each]
                if not any(_are_alike(powers, each) for each in tried):
                    passage, arrival = self._send(arc, launch, powers)
                    passages[arc].append(passage)
                    arrivals[arc].append(arrival)
                    known[arc], is_new = powers, True
                known.setdefault(arc, powers)
            return is_new

        for arc in self._lit:
            added = dict.fromkeys(self._load[arc], launch.power_dbm)
            ports = _transceivers(self._graph.predecessors(arc.tail.roadm))
            try_powers(arc, [self._level(arc, port, launch, added) for port in ports])
            tick()

        # A ROADM only attenuates. Light that reaches it weaker than its target enters the next arc
        # so, and may be weaker still after that. A route has fewer arcs than there are nodes.
        changed = set(self._lit)
        for _ in range(len(self._arriving) - 2):
            news, changed = {arc: list(arrivals[arc]) for arc in changed}, set()
            for arc in self._lit:
                entering = [
                    self._level(arc, _exit(feeder), launch, arrival)
                    for feeder in self._feeders(arc)
                    for arrival in news.get(feeder, [])
                ]
                if entering and try_powers(arc, entering):
                    changed.add(arc)
            for arc, told in news.items():
                del arrivals[arc][: len(told)]
        return {arc: self._sum_up(arc, passages[arc]) for arc in self._lit}

    def _feeders(self, arc: Arc) -> list[Arc]:
        """The arcs from which light may pass into this one. It never turns back."""
        return [feeder for feeder in self._arriving[arc.tail] if feeder.tail is not arc.head]

    def _sum_up(self, arc: Arc, passages: Sequence[Passage]) -> Measurement:
        """The noise of passing through a ROADM is laid on the arc that follows."""
        express = (
            self._crossing(arc.tail, _exit(feeder), _entry(arc), self._lit[arc])
            for feeder in self._feeders(arc)
        )
        worst = max(passages, key=lambda passage: passage.noise)
        noise = worst.noise + max(express, default=0)
        return Measurement(
            Passage(noise, worst.dispersion_ps_nm, worst.pmd_ps, worst.pdl_db),
            min(passage.noise for passage in passages),
        )

    def _crossing(self, node: Node, come: str, go: str, channels: Sequence[float]) -> float:
        osnr = node.roadm.get_impairment("roadm-osnr", np.array(channels) * GIGA, come, go)
        return 0 if osnr is None else from_db(osnr.min())

    def _level(self, arc: Arc, come: str, launch: Launch, arriving: Powers) -> Powers:
        """The powers with which the arc's first ROADM sends on what reaches it by that degree."""
        shared = {ghz: arriving[ghz] for ghz in self._load[arc] if ghz in arriving}
        if not shared:
            return {}
        light = arc.tail.roadm(self._light(launch, shared), degree=_entry(arc), from_degree=come)
        return dict(zip(shared, light.pch_dbm.tolist(), strict=True))

    def _send(self, arc: Arc, launch: Launch, powers: Powers) -> tuple[Passage, Powers]:
        light = self._light(launch, powers)
        for element in copy.deepcopy(arc.line):  # An amplifier remembers having saturated.
            light = element(light)
        lit = np.isin(list(powers), self._lit[arc])
        with np.errstate(divide="ignore"):
            gsnr_db = light.opt_gsnr_db[lit].min()
        passage = Passage(
            math.inf if math.isnan(gsnr_db) else from_db(gsnr_db),
            1e3 * float(max(light.chromatic_dispersion[lit], key=abs)),
            1e12 * float(light.pmd[lit].max()),
            float(light.pdl[lit].max()),
        )
        return passage, dict(zip(powers, light.pch_dbm.tolist(), strict=True))

    def _light(self, launch: Launch, powers: Powers) -> Any:
        watts = 1e-3 * 10 ** (np.array(list(powers.values())) / 10)
        return create_arbitrary_spectral_information(
            np.array(list(powers)) * GIGA,
            slot_width=self._spacing_ghz * GIGA,
            pch=watts,
            baud_rate=launch.symbol_rate_gbaud * GIGA,
            roll_off=launch.roll_off,
            delta_pdb_per_channel=launch.offset_db,
            tx_osnr=MOST_DB,
            tx_power=watts,
        )


def _are_alike(some: Powers, others: Powers) -> bool:
    return all(abs(power - others[ghz]) < _SAME_POWER_DB for ghz, power in some.items())
