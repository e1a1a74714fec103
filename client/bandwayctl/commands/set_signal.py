"""`network set-signal`, which reads the daemon's network to know what to send."""

import argparse

from bandwayctl import arguments, files, names, network_updates, signal_update, signal_views
from bandwayctl.command import Command, Result
from bandwayctl.errors import Exit, Failure
from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message, without_unset
from bandwayctl.report import Report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", nargs="?", metavar="FILE", help="a native network: take its signal and its links'")
    add("--margin-db", type=arguments.number(0, 30), metavar="DB", help="beyond each mode's need")
    add("--ends-gsnr-db", type=arguments.gsnr, metavar="DB", help="of a segment's ends together")
    add("--default-mode", type=arguments.text, metavar="MODE", help="for requests that name none")
    network_updates.add_flags(parser)


def run(client: Client, flags: argparse.Namespace) -> Result:
    figures = without_unset(margin_db=flags.margin_db, ends_gsnr_db=flags.ends_gsnr_db)
    if flags.file is None and not figures and not flags.default_mode:
        raise Failure(Exit.USAGE, "say what to set; see `bandwayctl network set-signal --help`")
    source = None if flags.file is None else files.read_message(flags.file)
    running = client.snapshot({"parts": ["SNAPSHOT_PART_NETWORK"]})["network"]

    def amended(signal: Message) -> Message:
        modes = signal["modes"]
        if flags.default_mode:
            known = (mode["name"] for mode in modes)
            first = names.find("mode", flags.default_mode, known, listing="status")
            modes = sorted(modes, key=lambda mode: mode["name"] != first)
        return signal | figures | {"modes": modes}

    if source is None:
        update = {"set_signal": amended(signal_views.require(running))}
        return network_updates.send(client, update, flags)
    report = Report()
    try:
        update = signal_update.to_update(
            source | {"signal": amended(source["signal"])}, running, report
        )
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError):
        raise Failure(
            Exit.FAILED,
            f'{flags.file}: this is no native network with "signal" and both GSNRs of every link',
        ) from None
    return network_updates.send(client, update, flags, report.warnings())


COMMAND = Command(
    "set-signal",
    "set the margin or the default mode, or take all signal data and lengths from a network file",
    [
        "bandwayctl network set-signal --margin-db 3",
        "bandwayctl network set-signal aged.json --dry-run",
    ],
    run,
    add_arguments,
)
