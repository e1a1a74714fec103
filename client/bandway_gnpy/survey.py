"""From a designed GNPy network to all that Bandway knows of its signal."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from bandwayctl.report import Report

from bandway_gnpy import grid as grids
from bandway_gnpy import modes, noise, penalties
from bandway_gnpy.errors import Refusal
from bandway_gnpy.grid import Grid, Wishes
from bandway_gnpy.loading import Equipment, Graph
from bandway_gnpy.modes import Mode, Selection
from bandway_gnpy.noise import Meter, Passage, from_db, to_db
from bandway_gnpy.topology import Arc, Link, Topology

_MOST_MARGIN_DB = 30
_NOTICEABLE_DB = 0.05  # A GSNR that is off by less is not worth a warning.


@dataclass(frozen=True)
class Choices:
    grid: Wishes
    symbol_rate_gbaud: float | None
    only_modes: Sequence[str]
    default_mode: str | None
    margin_db: float | None


@dataclass(frozen=True)
class Survey:
    topology: Topology
    grid: Grid
    band_size: int
    modes: list[Mode]  # The first is the default.
    left_out: dict[Mode, str]  # With the reason.
    ends_db: float
    margin_db: float
    gsnr_db: dict[Arc, float]
    unavailable: dict[Link, list[int]]

    @property
    def symbol_rate_gbaud(self) -> float:
        return max(mode.launch.symbol_rate_gbaud for mode in self.modes)


def survey(
    graph: Graph,
    topology: Topology,
    library: Equipment,
    choices: Choices,
    report: Report,
    show: Callable[[str], None],
) -> Survey:
    band = grids.reference(library, choices.grid.first_ghz)
    margin_db = float(band.sys_margins if choices.margin_db is None else choices.margin_db)
    if not 0 <= margin_db <= _MOST_MARGIN_DB:
        raise Refusal(f"a margin of {margin_db:g} dB is not from 0 to 30; give --margin-db")

    selection = Selection(modes.in_library(library, band), choices.only_modes, choices.default_mode)
    spacing = selection.fit_rate(band, choices.symbol_rate_gbaud, choices.grid.spacing_ghz)
    offered = grids.candidates(band, choices.grid, spacing)
    selection.fit_tuning(offered.channels)
    anywhere = set().union(*_usable(topology, offered, selection.kept, library).values())
    if not anywhere:
        raise Refusal(f"no link and no transceiver share any of {offered}")
    grid = grids.choose(offered, sorted(anywhere), choices.grid, report)

    usable = _usable(topology, grid, selection.kept, library)
    load = grids.full_load(grid, band)
    meter = Meter(
        graph,
        spacing,
        load={arc: grids.passing(arc, load, library) for arc in topology.arcs},
        lit={arc: sorted(usable[link]) for link in usable for arc in (link.ab, link.ba)},
    )
    ends_db = _fit_ends(meter, selection, margin_db, report)
    kept = selection.in_order()
    passages = _measure(meter, topology, kept, report, show)
    penalties.warn(kept, passages, ends_db, (margin_db, band.sys_margins), report)
    return Survey(
        topology,
        grid,
        choices.grid.bands_of,
        kept,
        selection.left_out,
        ends_db,
        margin_db,
        {
            arc: to_db(passages[arc].noise) if arc in passages else noise.LEAST_DB
            for arc in topology.arcs
        },
        {link: _unavailable(link, grid, usable[link], report) for link in topology.links},
    )


def _usable(
    topology: Topology, grid: Grid, kept: Sequence[Mode], library: Equipment
) -> dict[Link, set[float]]:
    """The channels that pass both ways, and to which every mode tunes."""
    tunable = {ghz for ghz in grid.channels if all(mode.tunes_to(ghz) for mode in kept)}
    return {
        link: tunable.intersection(*(grids.passing(it, grid, library) for it in (link.ab, link.ba)))
        for link in topology.links
    }


def _unavailable(link: Link, grid: Grid, usable: set[float], report: Report) -> list[int]:
    wavelengths = [number for number, ghz in enumerate(grid.channels) if ghz not in usable]
    if wavelengths:
        report.warn(
            f"{len(wavelengths)} of the {grid.count} wavelengths lie outside what the amplifiers "
            "pass or the transceivers tune to, and are unavailable on these links",
            link.name,
        )
    return wavelengths


def _fit_ends(meter: Meter, selection: Selection, margin_db: float, report: Report) -> float:
    """Leaves out the modes that no segment could serve, and gives the ends' GSNR."""
    adding, dropping = meter.adding(), meter.dropping()

    def ends_db(among: Sequence[Mode], pick: Callable[[Sequence[float]], float] = max) -> float:
        transmitters = [from_db(mode.transmitter_db) for mode in among]
        return to_db(pick(transmitters) + pick(adding) + pick(dropping))

    selection.fit_ends(ends_db, margin_db)
    worst, best = ends_db(selection.kept), ends_db(selection.kept, min)
    if best - worst > _NOTICEABLE_DB:
        report.warn(
            f"the transmitters or the ROADMs differ, so a segment's ends have from {worst:.2f} to "
            f"{best:.2f} dB; all get the worst"
        )
    return worst


def _measure(
    meter: Meter,
    topology: Topology,
    kept: Sequence[Mode],
    report: Report,
    show: Callable[[str], None],
) -> dict[Arc, Passage]:
    launches = list(dict.fromkeys(mode.launch for mode in kept))
    done, total = itertools.count(1), len(launches) * len(topology.arcs)
    rounds = [
        meter.measure(launch, lambda: show(f"Propagating: {next(done):,} of {total:,} arcs"))
        for launch in launches
    ]
    passages = {}
    for link in topology.links:
        for arc in (arc for arc in (link.ab, link.ba) if arc in rounds[0]):
            passages[arc] = max((it[arc].worst for it in rounds), key=lambda worst: worst.noise)
            best_db = to_db(min(it[arc].least_noise for it in rounds))
            if best_db - to_db(passages[arc].noise) > _NOTICEABLE_DB:
                report.warn(
                    "these links get the worst of several GSNRs, since their noise depends on the "
                    "mode's power or on where the light comes from",
                    link.name,
                )
    return passages
