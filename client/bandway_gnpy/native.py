"""A survey as the JSON of the API's `Network`, and of a `NetworkUpdate` for a running daemon."""

from bandwayctl import signal_update
from bandwayctl.messages import Message, without_unset
from bandwayctl.report import Report

from bandway_gnpy.errors import Refusal
from bandway_gnpy.survey import Survey
from bandway_gnpy.topology import Node


def network(
    survey: Survey, name: str, converters: int | str | None, reach_km: float | None
) -> Message:
    if converters == "unlimited":
        converters = None

    def node(it: Node) -> Message:
        latitude, longitude = it.place or (None, None)
        return without_unset(
            name=it.name, latitude=latitude, longitude=longitude, converters=converters
        )

    grid = survey.grid
    return {
        "name": name,
        "wavelengths": grid.count,
        "band_size": survey.band_size,
        **without_unset(reach_km=reach_km),
        "grid": {"first_channel_ghz": grid.first_ghz, "spacing_ghz": grid.spacing_ghz},
        "signal": _signal(survey),
        "nodes": list(map(node, survey.topology.nodes)),
        "links": [
            without_unset(
                name=link.name,
                a=link.ab.tail.name,
                b=link.ab.head.name,
                length_km=link.length_km,
                gsnr_ab_db=survey.gsnr_db[link.ab],
                gsnr_ba_db=survey.gsnr_db[link.ba],
                unavailable_wavelengths=survey.unavailable[link] or None,
            )
            for link in survey.topology.links
        ],
    }


def update(converted: Message, running: Message | None, report: Report) -> Message:
    """Without the `running` network, it is for one that has the links of the `converted` one."""
    if running:
        return signal_update.to_update(converted, running, report)
    if any("unavailable_wavelengths" in link for link in converted["links"]):
        raise Refusal(
            "some links do not pass every channel, so an update must know the daemon's grid; "
            "give --snapshot"
        )
    holds = signal_update.offset_within(signal_update.DEFAULT_SPECTRUM, converted) is not None
    report.warn(
        "the update holds only for a daemon whose grid lies within "
        f"{signal_update.describe_grid(converted)}, as the default grid "
        f"{'does' if holds else 'does NOT'}; --snapshot fits it to any other"
    )
    return signal_update.to_update(converted, converted, report)


def _signal(survey: Survey) -> Message:
    return {
        "symbol_rate_gbaud": survey.symbol_rate_gbaud,
        "ends_gsnr_db": survey.ends_db,
        "margin_db": survey.margin_db,
        "modes": [
            {"name": mode.name, "rate_gbps": mode.rate_gbps, "required_gsnr_db": mode.need_db}
            for mode in survey.modes
        ],
    }
