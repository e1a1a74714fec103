"""Signal quality as people read it. A network without signal data shows none of it."""

import math
from collections.abc import Iterator

from bandwayctl.errors import Exit, Failure
from bandwayctl.messages import Message
from bandwayctl.text import plural, quote


def require(network: Message) -> Message:
    """The Signal of a Network or a NetworkSummary."""
    if "signal" not in network:
        raise Failure(
            Exit.REFUSED,
            "the network has no signal data, and so no modes; "
            "`bandwayctl network set-signal FILE` takes them from what bandway-gnpy writes",
        )
    signal: Message = network["signal"]
    return signal


def decibels(value: float | None) -> str:
    """Rounded down, so that a margin which falls short never shows as 0."""
    return "-" if value is None else f"{math.floor(round(value * 100, 6)) / 100:.2f}"


def worst_margin(lightpath: Message) -> float:
    return float(min(segment["margin_db"] for segment in lightpath["segments"]))


def margin(lightpath: Message) -> str:
    """Of its worst segment, or a dash."""
    is_known = all("margin_db" in segment for segment in lightpath["segments"])
    return decibels(worst_margin(lightpath) if is_known else None)


def mode(record: Message) -> list[str]:
    """A fact about a lightpath or a circuit, or none."""
    return [f"mode {quote(record['mode'])}"] if record.get("mode") else []


def summary(signal: Message) -> str:
    ends = f", ends {decibels(signal['ends_gsnr_db'])} dB" if "ends_gsnr_db" in signal else ""
    return (
        f"{signal['symbol_rate_gbaud']:g} GBd{ends}, margin {signal['margin_db']:g} dB, "
        f"{plural(len(signal['modes']), 'mode')}"
    )


def modes(signal: Message) -> Iterator[str]:
    for position, each in enumerate(signal["modes"]):
        yield (
            f"{quote(each['name'])}: {each['rate_gbps']:g} Gbit/s, "
            f"needs {each['required_gsnr_db']:g} dB{'' if position else ' (the default)'}"
        )


def way_out(obstacle: Message) -> Iterator[str]:
    """Of a request that noise alone has blocked."""
    if "best_gsnr_db" in obstacle:
        yield f"Best GSNR: {decibels(obstacle['best_gsnr_db'])} dB"
    if fastest := obstacle.get("fastest_mode"):
        yield f"Fastest mode that would fit: {quote(fastest)}"
