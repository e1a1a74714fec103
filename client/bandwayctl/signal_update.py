"""Makes a NetworkUpdate of the signal data in a whole network, such as bandway-gnpy writes.

An update cannot change the daemon's grid, and the daemon cannot tell for which grid GSNRs hold. So
that is checked here.
"""

from bandwayctl import names
from bandwayctl.errors import Exit, Failure
from bandwayctl.messages import Message, without_unset
from bandwayctl.report import Report
from bandwayctl.text import quote

# What a network file gets where it is silent.
DEFAULT_SPECTRUM = {"wavelengths": 64, "grid": {"first_channel_ghz": 191_700, "spacing_ghz": 50}}


def grid_of(network: Message) -> tuple[float, float, int]:
    """The first channel and the spacing, in GHz, and the number of wavelengths."""
    whole: Message = DEFAULT_SPECTRUM | network
    grid = whole["grid"]
    return float(grid["first_channel_ghz"]), float(grid["spacing_ghz"]), int(whole["wavelengths"])


def offset_within(inner: Message, outer: Message) -> int | None:
    """Which wavelength of `outer` is the first of `inner`. None unless it has them all."""
    (first, spacing, count), (start, step, most) = grid_of(inner), grid_of(outer)
    offset, rest = divmod(first - start, spacing)
    return int(offset) if spacing == step and not rest and 0 <= offset <= most - count else None


def describe_grid(network: Message) -> str:
    first, spacing, count = grid_of(network)
    return f"{count} wavelengths from {first:,.10g} GHz, {spacing:g} GHz apart"


def to_update(source: Message, running: Message, report: Report) -> Message:
    """Gives the `running` network the signal, GSNRs and lengths of `source`.

    A wavelength that is unavailable in either stays or becomes so.
    """
    offset = offset_within(running, source)
    if offset is None:
        raise Failure(
            Exit.FAILED,
            f"the GSNRs hold for {describe_grid(source)}, but the daemon has "
            f"{describe_grid(running)}; see `bandway-gnpy --snapshot`",
        )
    count = grid_of(running)[2]
    waiting = {link["name"]: link for link in running["links"]}
    corrections, closures = [], []
    for link in source["links"]:
        present = waiting.pop(names.composed(link["name"]), None)
        if present is None:
            report.warn("left out links that the daemon does not have", link["name"])
            continue
        corrections.append(_correction(link, present))
        closed = set(map(int, present.get("unavailable_wavelengths", [])))
        shifted = (int(each) - offset for each in link.get("unavailable_wavelengths", []))
        if more := {each for each in shifted if 0 <= each < count} - closed:
            closures.append(
                {"link": link["name"], "unavailable_wavelengths": sorted(closed | more)}
            )

    old, new = running.get("signal"), source["signal"]
    for name in waiting:
        if not old or float(old["symbol_rate_gbaud"]) != float(new["symbol_rate_gbaud"]):
            raise Failure(Exit.FAILED, f"the daemon's link {quote(name)} would have no GSNRs")
        report.warn("links that only the daemon has keep their GSNRs", name)
    if old and old["modes"][0]["name"] != new["modes"][0]["name"]:
        report.warn("the default mode becomes another", new["modes"][0]["name"])
    if old and float(old.get("margin_db", 0)) != float(new.get("margin_db", 0)):
        report.warn(
            f"the margin changes from {old.get('margin_db', 0)} to {new.get('margin_db', 0)} dB"
        )
    return without_unset(
        set_signal=new, set_links=corrections, set_unavailable_wavelengths=closures or None
    )


def _correction(link: Message, present: Message) -> Message:
    ends = names.composed(link["a"]), names.composed(link["b"])
    there, back = link["gsnr_ab_db"], link["gsnr_ba_db"]
    if ends == (present["b"], present["a"]):
        there, back = back, there
    elif ends != (present["a"], present["b"]):
        raise Failure(Exit.FAILED, f"the daemon's link {quote(link['name'])} joins other nodes")
    return without_unset(
        link=link["name"], length_km=link.get("length_km"), gsnr_ab_db=there, gsnr_ba_db=back
    )
