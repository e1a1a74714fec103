import argparse

from bandwayctl import arguments, names, signal_views, views
from bandwayctl.command import Command, Result
from bandwayctl.grpcurl import Client
from bandwayctl.listing import full_enough, listing
from bandwayctl.messages import Message
from bandwayctl.text import percent, sparse_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--node", type=arguments.text, metavar="NODE", help="only those that end at this node")
    add("--link", type=arguments.text, metavar="LINK", help="only this link")
    add("--state", choices=arguments.LINK_STATES, help="only those in this state")
    add("--maintenance", action="store_true", help="only those in maintenance")
    add(
        "--by",
        choices=["wavelengths", "bands"],
        default="wavelengths",
        help="what the fill is a share of (default: wavelengths)",
    )
    arguments.add_min_fill(parser)
    arguments.add_limit(parser)


def run(client: Client, flags: argparse.Namespace) -> Result:
    state = client.snapshot({"parts": ["SNAPSHOT_PART_USAGE", "SNAPSHOT_PART_NETWORK"]})
    arcs = state["link_usage"]
    if flags.link:
        link = names.find("link", flags.link, (arc["link"] for arc in arcs))
        arcs = [arc for arc in arcs if arc["link"] == link]
    if flags.node:
        node = names.find("node", flags.node, (usage["node"] for usage in state["node_usage"]))
        arcs = [arc for arc in arcs if node in (arc["from_node"], arc["to_node"])]
    if flags.state:
        arcs = [arc for arc in arcs if views.state(arc["state"]) == flags.state]
    if flags.maintenance:
        arcs = [arc for arc in arcs if arc.get("maintenance")]

    links = {link["name"]: link for link in state["network"]["links"]}
    for arc in arcs:
        record = links[arc["link"]]
        if (way := "gsnr_ab_db" if arc["from_node"] == record["a"] else "gsnr_ba_db") in record:
            arc["gsnr_db"] = record[way]
        # A link whose wavelengths are all unavailable has no room, and so counts as full.
        arc["fill"] = arc[f"{flags.by}_used"] / arc[flags.by] if arc[flags.by] else 1.0
    arcs = [arc for arc in arcs if full_enough(arc, flags)]
    arcs.sort(key=lambda arc: (-arc["fill"], -arc["bands_used"], -arc["wavelengths_used"]))
    return listing("links", arcs, _tabulate, state, flags)


def _tabulate(arcs: list[Message]) -> list[str]:
    return sparse_table(
        [
            "LINK",
            "FROM",
            "TO",
            ">WAVELENGTHS",
            ">BANDS",
            ">FILL",
            ">GSNR DB",
            "STATE",
            "MAINTENANCE",
        ],
        (
            [
                arc["link"],
                arc["from_node"],
                arc["to_node"],
                f"{arc['wavelengths_used']}/{arc['wavelengths']}",
                f"{arc['bands_used']}/{arc['bands']}",
                percent(arc["fill"]),
                signal_views.decibels(arc.get("gsnr_db")),
                views.state(arc["state"]),
                "yes" if arc.get("maintenance") else "-",
            ]
            for arc in arcs
        ),
        usual={">GSNR DB": "-", "STATE": "up", "MAINTENANCE": "-"},
    )


COMMAND = Command(
    "links",
    "list each direction of each link, fullest first",
    ["bandwayctl list links --limit 10", "bandwayctl list links --by bands --min-fill 90"],
    run,
    add_arguments,
)
