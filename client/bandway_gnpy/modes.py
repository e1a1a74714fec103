"""Chooses the transceiver modes for which one set of GSNRs holds."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from bandwayctl.report import some
from bandwayctl.text import quote

from bandway_gnpy import names
from bandway_gnpy.errors import Refusal
from bandway_gnpy.grid import GIGA, SLOT_GHZ
from bandway_gnpy.loading import Equipment, Json

_MOST_MODES = 256
_SAME_RATE_GBAUD = 0.01
# A transceiver that tunes to less than this share of what the best does would cost too much grid.
_LEAST_TUNING = 0.9


@dataclass(frozen=True)
class Launch:
    """All that a mode changes about the noise of a line."""

    symbol_rate_gbaud: float
    roll_off: float
    power_dbm: float
    offset_db: float  # From the power to which a ROADM levels the channels.


@dataclass(frozen=True, eq=False)
class Mode:
    name: str
    transceiver: str
    launch: Launch
    tuning_ghz: tuple[float, float]
    record: Json  # GNPy's.

    @property
    def rate_gbps(self) -> float:
        return float(self.record["bit_rate"] / GIGA)

    @property
    def need_db(self) -> float:
        return float(self.record["OSNR"])

    @property
    def transmitter_db(self) -> float:
        osnr = self.record.get("tx_osnr")
        return math.inf if osnr is None else float(osnr)

    @property
    def least_spacing_ghz(self) -> float:
        width = max(self.record["min_spacing"] / GIGA, self.launch.symbol_rate_gbaud)
        return float(math.ceil(width / SLOT_GHZ) * SLOT_GHZ)

    def tunes_to(self, ghz: float) -> bool:
        return self.tuning_ghz[0] <= ghz <= self.tuning_ghz[1]


def in_library(library: Equipment, band: Any) -> list[Mode]:
    """Each is named with its transceiver, so that it keeps its name when the library grows."""
    unique, modes = names.Unique(), []
    for variety, transceiver in library["Transceiver"].items():
        tuning = transceiver.frequency["min"] / GIGA, transceiver.frequency["max"] / GIGA
        for record in transceiver.mode:
            powers = record["tx_channel_power_max_dbm"], band.tx_power_dbm, band.power_dbm
            launch = Launch(
                record["baud_rate"] / GIGA,
                record.get("roll_off") or band.roll_off,
                next(power for power in powers if power is not None),
                record["equalization_offset_db"],
            )
            name = unique.claim(names.clean(f"{variety} {record['format']}"))
            modes.append(Mode(name, variety, launch, tuning, record))
    if not modes:
        raise Refusal("the equipment's transceivers have no modes")
    return modes


class Selection:
    """The modes that are still kept, and why each of the others was left out."""

    def __init__(self, modes: Sequence[Mode], only: Sequence[str], default: str | None) -> None:
        self.all = modes
        self.kept = list(modes)
        self.left_out: dict[Mode, str] = {}
        self._wanted = [self._named(name) for name in ([default] if default else []) + list(only)]
        if only:
            self._sift(lambda mode: None if mode in self._wanted else "no --mode names it")
        self._sift(_why_no_threshold)

    def _named(self, name: str) -> Mode:
        for mode in self.all:
            if mode.name == names.clean(name):
                return mode
        known = some([mode.name for mode in self.all], most=12)
        raise Refusal(f"no mode is named {quote(name)}; the equipment has {known}")

    def _sift(self, objection: Callable[[Mode], str | None]) -> None:
        faults = {mode: why for mode in self.kept if (why := objection(mode))}
        for mode, why in faults.items():
            if mode in self._wanted:
                raise Refusal(f"the mode {quote(mode.name)} does not fit: {why}")
            if len(faults) == len(self.kept):
                raise Refusal(f"no mode fits; as for {quote(mode.name)}, {why}")
        self.left_out |= faults
        self.kept = [mode for mode in self.kept if mode not in faults]

    def fit_rate(self, band: Any, gbaud: float | None, spacing_ghz: float | None) -> float:
        """Keeps those of one symbol rate that fit the spacing, and gives that spacing in GHz."""
        usual = self._wanted[0].launch.symbol_rate_gbaud if self._wanted else band.baud_rate / GIGA
        rate = gbaud or usual
        self._sift(
            lambda mode: (
                f"it runs at {mode.launch.symbol_rate_gbaud:g} GBd, not {rate:g}; "
                f"try --symbol-rate-gbaud {mode.launch.symbol_rate_gbaud:g}"
                if abs(mode.launch.symbol_rate_gbaud - rate) > _SAME_RATE_GBAUD
                else None
            )
        )
        spacing: float = spacing_ghz or max(
            band.spacing / GIGA,
            min(mode.least_spacing_ghz for mode in self.kept),
            *(mode.least_spacing_ghz for mode in self._wanted),
        )
        self._sift(
            lambda mode: (
                f"it needs a spacing of {mode.least_spacing_ghz:g} GHz, not {spacing:g}; "
                f"try --spacing-ghz {mode.least_spacing_ghz:g}"
                if mode.least_spacing_ghz > spacing
                else None
            )
        )
        return spacing

    def fit_tuning(self, channels: Sequence[float]) -> None:
        reach = {mode: sum(map(mode.tunes_to, channels)) for mode in self.kept}
        least = max(1, _LEAST_TUNING * max(reach.values()))
        self._sift(
            lambda mode: (
                f"it tunes to only {reach[mode]} of the {len(channels)} channels"
                if reach[mode] < (1 if mode in self._wanted else least)
                else None
            )
        )

    def fit_ends(self, ends_db: Callable[[Sequence[Mode]], float], margin_db: float) -> None:
        """`ends_db` is the GSNR of a segment's ends on a network with the given modes."""

        def objection(mode: Mode, among: Sequence[Mode]) -> str | None:
            if mode.need_db + margin_db < ends_db(among):
                return None
            return (
                f"it needs {mode.need_db:g} dB and a margin of {margin_db:g}, "
                f"but a segment's ends alone leave {ends_db(among):g}"
            )

        # One that fails by itself must not count against the others.
        self._sift(lambda mode: objection(mode, [mode]))
        self._sift(lambda mode: objection(mode, self.kept))

    def in_order(self) -> list[Mode]:
        """The default comes first. Unless one was named, it is the one that reaches farthest."""
        if len(self.kept) > _MOST_MODES:
            raise Refusal(f"over {_MOST_MODES} modes fit; choose among them with --mode")
        first = self._wanted[:1]
        return sorted(self.kept, key=lambda it: (it not in first, it.need_db, -it.rate_gbps))


def _why_no_threshold(mode: Mode) -> str | None:
    if mode.record["detailed_rx"]:
        return "GNPy judges it by a model of its receiver, and not by a GSNR"
    if mode.record.get("OSNR") is None or not -10 <= mode.need_db <= 100:
        return "it has no OSNR from -10 to 100 dB"
    if not (mode.rate_gbps > 0 and 1 <= mode.launch.symbol_rate_gbaud <= 500):
        return "it needs a bit rate above 0, and a symbol rate from 1 to 500 GBd"
    return None
