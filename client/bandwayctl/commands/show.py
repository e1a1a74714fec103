import argparse
from collections.abc import Iterator

from bandwayctl import arguments, circuit_views, ids, views
from bandwayctl.command import Command, Result
from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message
from bandwayctl.text import indented, table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("id", type=arguments.text, metavar="ID", help="a lightpath or a circuit")
    ids.add_circuit_flag(parser)


def run(client: Client, flags: argparse.Namespace) -> Result:
    if ids.means_circuit(flags.id, flags):
        reply = client.call("GetCircuit", {"circuit_id": flags.id})
        return Result(reply, _describe_circuit(reply))
    reply = client.call("GetLightpath", {"lightpath_id": flags.id})
    return Result(reply, _describe(reply))


def _describe_circuit(reply: Message) -> Iterator[str]:
    yield from circuit_views.circuit(reply["circuit"])
    for lightpath in reply["lightpaths"]:
        yield from views.lightpath(lightpath, "Lightpath")
    yield from _waveband_paths(reply)


def _describe(reply: Message) -> Iterator[str]:
    yield from views.lightpath(reply["lightpath"], "Lightpath")
    hops = (
        [start, end, link, segment["wavelength"]]
        for segment in reply["lightpath"]["segments"]
        for start, end, link in zip(
            segment["nodes"][:-1], segment["nodes"][1:], segment["links"], strict=True
        )
    )
    yield "Hops:"
    yield from indented(table(["FROM", "TO", "LINK", ">WAVELENGTH"], hops))
    yield from _waveband_paths(reply)


def _waveband_paths(reply: Message) -> Iterator[str]:
    yield "Waveband paths that it rides:"
    yield from indented(views.waveband_path_table(reply["waveband_paths"]))


COMMAND = Command(
    "show",
    "show a circuit, or one lightpath hop by hop, and the waveband paths that carry it",
    ["bandwayctl show lp-mjf3k2ab-42", "bandwayctl show gr-mjf3k2ab-41"],
    run,
    add_arguments,
)
