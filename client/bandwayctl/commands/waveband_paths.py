import argparse
from collections import defaultdict

from bandwayctl import arguments, names, views
from bandwayctl.command import Command, Result
from bandwayctl.errors import Exit, Failure
from bandwayctl.grpcurl import Client
from bandwayctl.listing import full_enough, listing
from bandwayctl.messages import Message
from bandwayctl.text import percent, table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--node", type=arguments.text, metavar="NODE", help="only those that touch this node")
    add("--link", type=arguments.text, metavar="LINK", help="only those that cross this link")
    add("--band", type=arguments.integer(0), metavar="N", help="only those of this band")
    arguments.add_min_fill(parser)
    arguments.add_limit(parser)


def run(client: Client, flags: argparse.Namespace) -> Result:
    # Filtered here, since the daemon's filters would also hide lightpaths that fill these paths.
    state = client.snapshot({})
    network, paths = state["network"], state["waveband_paths"]
    for kind, typed in (("node", flags.node), ("link", flags.link)):
        if typed:
            name = names.find(kind, typed, (record["name"] for record in network[kind + "s"]))
            paths = [path for path in paths if name in path[kind + "s"]]
    if flags.band is not None:
        bands = network["wavelengths"] // network["band_size"]
        if flags.band >= bands:
            raise Failure(Exit.REFUSED, f"no band {flags.band}: they run from 0 to {bands - 1}")
        paths = [path for path in paths if path["band"] == flags.band]

    lit = defaultdict(set)
    for lightpath in state["lightpaths"]:
        for segment in lightpath["segments"]:
            lit[segment["waveband_path_id"]].add(segment["wavelength"])
    for path in paths:
        path["wavelengths_used"] = len(lit[path["id"]])
        path["wavelengths"] = network["band_size"]
        path["fill"] = path["wavelengths_used"] / path["wavelengths"]
    paths = sorted((path for path in paths if full_enough(path, flags)), key=lambda p: -p["fill"])
    return listing("waveband_paths", paths, _tabulate, state, flags)


def _tabulate(paths: list[Message]) -> list[str]:
    return table(
        ["ID", ">BAND", ">WAVELENGTHS", ">FILL", "ROUTE"],
        (
            [
                path["id"],
                path["band"],
                f"{path['wavelengths_used']}/{path['wavelengths']}",
                percent(path["fill"]),
                views.route(path),
            ]
            for path in paths
        ),
    )


COMMAND = Command(
    "waveband-paths",
    "list waveband paths, fullest first",
    ["bandwayctl list waveband-paths --node Paris", "bandwayctl list waveband-paths --band 0"],
    run,
    add_arguments,
)
