import argparse

from bandwayctl import arguments, names
from bandwayctl.command import Command, Result
from bandwayctl.grpcurl import Client
from bandwayctl.listing import full_enough, listing
from bandwayctl.messages import Message
from bandwayctl.text import percent, table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--node", type=arguments.text, metavar="NODE", help="only this node")
    arguments.add_min_fill(parser)
    arguments.add_limit(parser)


def run(client: Client, flags: argparse.Namespace) -> Result:
    state = client.snapshot({"parts": ["SNAPSHOT_PART_USAGE"]})
    nodes = state["node_usage"]
    if flags.node:
        name = names.find("node", flags.node, (node["node"] for node in nodes))
        nodes = [node for node in nodes if node["node"] == name]

    for node in nodes:
        if node.get("converters"):  # With none or no limit, there is nothing to fill.
            node["fill"] = node["conversions"] / node["converters"]
    nodes = [node for node in nodes if full_enough(node, flags)]
    nodes.sort(key=lambda node: (-node.get("fill", 0), -node["conversions"], -node["ooo_ports"]))
    return listing("nodes", nodes, _tabulate, state, flags)


def _tabulate(nodes: list[Message]) -> list[str]:
    return table(
        ["NODE", ">CONVERSIONS", ">CONVERTERS", ">FILL", ">OEO PORTS", ">OPTICAL PORTS"],
        (
            [
                node["node"],
                node["conversions"],
                node.get("converters", "unlimited"),
                percent(node["fill"]) if "fill" in node else "-",
                node["oeo_ports"],
                node["ooo_ports"],
            ]
            for node in nodes
        ),
    )


COMMAND = Command(
    "nodes",
    "list nodes, those with the fullest converters first",
    ["bandwayctl list nodes --limit 10", "bandwayctl list nodes --min-fill 90"],
    run,
    add_arguments,
)
