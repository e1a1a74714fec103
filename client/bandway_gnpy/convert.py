"""The whole conversion: from the flags to the contents of the files, and a summary."""

import argparse
import contextlib
from collections.abc import Callable, Iterator

from bandwayctl import files
from bandwayctl.messages import Message, to_json
from bandwayctl.report import Report
from bandwayctl.signal_update import grid_of
from bandwayctl.signal_views import decibels
from bandwayctl.text import indented, plural, quote, table

from bandway_gnpy import demands, design, loading, names, native, risks, topology
from bandway_gnpy.errors import Refusal
from bandway_gnpy.grid import Wishes
from bandway_gnpy.survey import Choices, Survey, survey


def convert(
    flags: argparse.Namespace, report: Report, show: Callable[[str], None]
) -> tuple[dict[str, bytes], list[str]]:
    """What to write, by file name, and the lines that sum it up. `show` takes the progress."""
    with _trusting(flags.snapshot):
        running = files.read_message(flags.snapshot)["network"] if flags.snapshot else None
        choices = _choices(flags, running)
    path, contents = flags.network, {}
    with loading.overhearing(report):
        show(f"Loading {path}")
        library = loading.equipment(flags.equipment, flags.extra_equipment, flags.extra_config)
        loading.set_simulation(flags.sim_params)
        document = loading.topology(path)
        graph = loading.graph(path, document, library)
        found = topology.find(document, graph, report)
        design.check_physics(graph, bool(flags.sim_params), report)
        with loading.blaming(path):
            show("Setting the amplifiers")
            chosen = design.design(graph, found, library, not flags.no_insert_edfas)
            result = survey(graph, found, library, choices, report, show)
        if chosen and flags.update:
            report.warn(
                f"GNPy has chosen {plural(chosen, 'amplifier')} to suit the fibres, which may "
                "flatter aged ones; name those that are installed in the network file"
            )
        summary = list(_describe(result))

        if flags.demands:
            source = flags.services or path
            services = loading.services(source, library, graph, path)
            with loading.blaming(source):
                rows = demands.convert(services, graph, result, flags.bidirectional, report)
            contents[flags.demands] = demands.to_csv(rows)
            circuits = plural(sum(row.count for row in rows), "circuit")
            summary.append(f"Demands   {circuits} in {plural(len(rows), 'row')}")

    name = found.name or names.clean(path.stem.encode(errors="replace").decode())
    converted = native.network(result, name, flags.converters, flags.reach_km)
    if flags.srlgs_from:
        risks.copy(flags.srlgs_from, converted)
    elif flags.output:
        risks.warn_of_unread(path, report)
    if flags.output:
        contents[flags.output] = to_json(converted)
    if flags.update:
        with _trusting(flags.snapshot):
            contents[flags.update] = to_json(native.update(converted, running, report))
    return contents, summary


@contextlib.contextmanager
def _trusting(snapshot: str | None) -> Iterator[None]:
    """Surrounds what takes the snapshot's fields for granted."""
    try:
        yield
    except (LookupError, TypeError, ValueError, AttributeError):
        if not snapshot:
            raise
        raise Refusal(
            f"{snapshot}: this is no snapshot with a network; "
            "`bandwayctl snapshot --output` writes one"
        ) from None


def _choices(flags: argparse.Namespace, running: Message | None) -> Choices:
    """A daemon keeps its grid and, unless the flags imply another, its symbol rate."""
    wishes = Wishes(flags.first_channel_ghz, flags.spacing_ghz, flags.wavelengths, flags.band_size)
    rate = flags.symbol_rate_gbaud
    if running is not None:
        wishes = Wishes(*grid_of(running), int(running["band_size"]))
        if "signal" in running and not (rate or flags.mode or flags.default_mode):
            rate = float(running["signal"]["symbol_rate_gbaud"])
    return Choices(wishes, rate, flags.mode or [], flags.default_mode, flags.margin_db)


def _describe(result: Survey) -> Iterator[str]:
    found, gsnrs = result.topology, result.gsnr_db.values()
    yield f"Network   {plural(len(found.nodes), 'node')}, {plural(len(found.links), 'link')}"
    yield f"Grid      {result.grid}, in bands of {result.band_size}"
    yield (
        f"Signal    {result.symbol_rate_gbaud:g} GBd; "
        f"arcs {decibels(min(gsnrs))} to {decibels(max(gsnrs))} dB, "
        f"ends {decibels(result.ends_db)} dB, margin {result.margin_db:g} dB"
    )
    yield "Modes, the default first:"
    rows = ([mode.name, f"{mode.rate_gbps:g}", f"{mode.need_db:g}"] for mode in result.modes)
    yield from indented(table(["MODE", ">GBIT/S", ">NEEDS DB"], rows))
    if result.left_out:
        yield "Left out:"
        yield from (f"  {quote(mode.name)}: {why}" for mode, why in result.left_out.items())
