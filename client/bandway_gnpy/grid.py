"""Where the channels lie: those that Bandway may light, and the full load around them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from bandwayctl.report import Report
from bandwayctl.text import plural
from gnpy.topology.request import find_elements_common_range

from bandway_gnpy.errors import Refusal
from bandway_gnpy.loading import Equipment
from bandway_gnpy.topology import Arc

GIGA = 1e9
SLOT_GHZ = 12.5
MOST_WAVELENGTHS = 1024
_ANCHOR_GHZ = 193_100
_DEFAULT_BAND_SIZE = 4


@dataclass(frozen=True)
class Grid:
    first_ghz: float
    spacing_ghz: float
    count: int

    @property
    def channels(self) -> list[float]:
        return [self.first_ghz + position * self.spacing_ghz for position in range(self.count)]

    @property
    def last_ghz(self) -> float:
        return self.first_ghz + (self.count - 1) * self.spacing_ghz

    def __str__(self) -> str:
        return (
            f"{plural(self.count, 'wavelength')} from {self.first_ghz:,.10g} to "
            f"{self.last_ghz:,.10g} GHz, {self.spacing_ghz:g} GHz apart"
        )


@dataclass(frozen=True)
class Wishes:
    """What the user has fixed. The rest follows from the equipment."""

    first_ghz: float | None
    spacing_ghz: float | None
    count: int | None
    band_size: int | None

    @property
    def bands_of(self) -> int:
        return self.band_size or _DEFAULT_BAND_SIZE


def reference(library: Equipment, first_ghz: float | None) -> Any:
    """The entry of the library's "SI" whose band holds that channel, or else its default."""
    entries = [library["SI"]["default"], *library["SI"].values()]
    holding = (it for it in entries if first_ghz and it.f_min <= first_ghz * GIGA <= it.f_max)
    return next(holding, entries[0])


def candidates(band: Any, wishes: Wishes, spacing_ghz: float) -> Grid:
    """The channels from which the grid is chosen."""
    first = wishes.first_ghz or band.f_min / GIGA
    if spacing_ghz <= 0 or spacing_ghz % SLOT_GHZ:
        raise Refusal(f"a spacing of {spacing_ghz:g} GHz is no multiple of 12.5; see --spacing-ghz")
    if (first - _ANCHOR_GHZ) % (SLOT_GHZ / 2):
        raise Refusal(
            f"a first channel at {first:,.10g} GHz is not 193,100 plus or minus a multiple of 6.25;"
            " see --first-channel-ghz"
        )
    count = wishes.count or math.floor((band.f_max / GIGA - first) / spacing_ghz) + 1
    if not 1 <= count <= MOST_WAVELENGTHS:
        raise Refusal(
            f"from {first:,.10g} GHz, the equipment's band has {max(count, 0):,} channels and not "
            f"1 to {MOST_WAVELENGTHS:,}; give --wavelengths"
        )
    return Grid(first, spacing_ghz, count)


def choose(offered: Grid, usable: Sequence[float], wishes: Wishes, report: Report) -> Grid:
    """Whole bands, without the ends of `offered` that are neither `usable` nor wished for."""
    first = wishes.first_ghz or usable[0]
    count = wishes.count or round((usable[-1] - first) / offered.spacing_ghz) + 1
    spare = count % wishes.bands_of
    if spare and (wishes.count or spare == count):
        raise Refusal(f"bands of {wishes.bands_of} do not divide {count} channels; see --band-size")
    if spare:
        report.warn(
            f"left out the highest {spare} of {count} channels, to make whole bands of "
            f"{wishes.bands_of}; see --band-size"
        )
    return Grid(first, offered.spacing_ghz, count - spare)


def full_load(grid: Grid, band: Any) -> Grid:
    """`grid`, continued over the rest of the band that the amplifiers were set for."""
    low, high = band.f_min / GIGA, band.f_max / GIGA
    if grid.last_ghz < low or high < grid.first_ghz:
        return grid
    below = max(0, math.floor((grid.first_ghz - low) / grid.spacing_ghz))
    above = max(0, math.floor((high - grid.last_ghz) / grid.spacing_ghz))
    first = grid.first_ghz - below * grid.spacing_ghz
    return Grid(first, grid.spacing_ghz, below + grid.count + above)


def passing(arc: Arc, grid: Grid, library: Equipment) -> list[float]:
    """The channels that all the arc's amplifiers pass."""
    half = grid.spacing_ghz / 2
    bands = [
        (band["f_min"] / GIGA + half, band["f_max"] / GIGA - half)
        for band in find_elements_common_range(arc.line, library)
    ]
    return [ghz for ghz in grid.channels if any(low <= ghz <= high for low, high in bands)]
