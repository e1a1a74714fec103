import argparse
from collections.abc import Iterator

from bandwayctl import arguments, views
from bandwayctl.command import Command, Result
from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message, without_unset


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "ids",
        nargs="+",
        type=arguments.text,
        metavar="LIGHTPATH_ID",
        help="if one is unknown, none is released",
    )
    arguments.add_request_id(parser)


def to_request(flags: argparse.Namespace) -> Message:
    return without_unset(lightpath_ids=flags.ids, request_id=flags.request_id)


def run(client: Client, flags: argparse.Namespace) -> Result:
    request_id = arguments.request_id(flags.request_id)
    reply = client.call("Release", to_request(flags) | {"request_id": request_id}, request_id)
    return Result(reply, _describe(reply))


def _describe(reply: Message) -> Iterator[str]:
    for lightpath in reply["lightpaths"]:
        yield f"Released {lightpath['id']}: {views.whole_route(lightpath)}"
    yield from views.waveband_path_changes(reply["waveband_path_changes"])


COMMAND = Command(
    "release",
    "free lightpaths",
    [
        "bandwayctl release lp-mjf3k2ab-42",
        "bandwayctl list lightpaths --label test --ids | xargs -r -n 1024 bandwayctl release",
    ],
    run,
    add_arguments,
)
