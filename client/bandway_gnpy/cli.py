"""The command line. It imports nothing of GNPy until the flags are good."""

import argparse
import contextlib
import importlib.metadata
import io
import os
import pkgutil
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from bandwayctl import arguments, console, files
from bandwayctl.command import Result
from bandwayctl.errors import Exit, Failure
from bandwayctl.report import Report
from bandwayctl.text import printable, quote

from bandway_gnpy.errors import Refusal

_PROGRAM = "bandway-gnpy"
_EXAMPLES = """examples:
  bandway-gnpy topology.json --equipment eqpt_config.json --output network.json
  bandway-gnpy topology.json --symbol-rate-gbaud 66 --band-size 3 --output fast.json
  bandway-gnpy aged.json --update update.json && bandwayctl network apply update.json
  bandway-gnpy sites.xls --output network.json --demands demands.csv

exit codes: 0 done   1 a file cannot be read, used or written   2 bad command line"""
_GRID_FLAGS = ("first_channel_ghz", "spacing_ghz", "wavelengths", "band_size")
_NEEDS = {
    "converters": "output",
    "reach_km": "output",
    "srlgs_from": "output",
    "snapshot": "update",
    "services": "demands",
    "bidirectional": "demands",
}


def main(words: Sequence[str] | None = None) -> int:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # To leave no draft behind.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return _run(_parse(words))
    except Failure as failure:
        _note(str(failure))
        return failure.code
    except KeyboardInterrupt:
        return Exit.INTERRUPTED


def _run(flags: argparse.Namespace) -> Exit:
    report = Report()
    with console.progress() as show:
        show("Starting GNPy")
        try:
            from bandway_gnpy.convert import convert
        except ImportError as error:
            raise Refusal(
                f"it needs GNPy 3 ({error}); with Python 3.11 or 3.12, run "
                f"`{sys.executable} -m pip install gnpy==3.0.1`, or do so in a virtual environment"
            ) from None
        contents, summary = convert(flags, report, show)
    for name, data in contents.items():
        files.replace(name, data)
    for warning in report.warnings(flags.verbose):
        _note(f"warning: {warning}")
    return console.show(Result({}, [*summary, f"Wrote {', '.join(contents)}."]))


def _note(text: str) -> None:
    print(f"{_PROGRAM}: {printable(text)}", file=sys.stderr, flush=True)


def _parse(words: Sequence[str] | None) -> argparse.Namespace:
    parser = _build_parser()
    flags = parser.parse_args(words)

    def is_given(name: str) -> bool:
        return getattr(flags, name) is not None and getattr(flags, name) is not False

    outputs = [name for name in (flags.output, flags.update, flags.demands) if name]
    if not outputs:
        parser.error("say what to write: --output, --update or --demands")
    for flag, needed in _NEEDS.items():
        if is_given(flag) and not is_given(needed):
            parser.error(f"--{flag.replace('_', '-')} is for --{needed}")
    if flags.snapshot and (clash := next(filter(is_given, _GRID_FLAGS), None)):
        parser.error(f"--snapshot sets the grid, so leave --{clash.replace('_', '-')} out")
    if flags.demands and not flags.services and not flags.network.suffix.lower().startswith(".xls"):
        parser.error("--demands needs --services, unless the network is a workbook that has them")

    inputs = [flags.network, flags.equipment, flags.sim_params, flags.services, flags.snapshot]
    inputs += [*flags.extra_equipment, *flags.extra_config, flags.srlgs_from]
    taken = {os.path.realpath(name) for name in inputs if name}
    for name in outputs:
        if name == "-" or os.path.realpath(name) in taken:
            parser.error(f"each output needs a file of its own, which {quote(name)} is not")
        taken.add(os.path.realpath(name))
        _check_writable(name)
    return flags


def _check_writable(name: str) -> None:
    """Before the work, and so that one output is not written without the others."""
    path = Path(os.path.realpath(name))
    with contextlib.suppress(OSError):
        is_device = path.exists() and not (path.is_file() or path.is_dir())
        if is_device or (
            not path.is_dir() and path.parent.is_dir() and os.access(path.parent, os.W_OK)
        ):
            return
    raise Refusal(f"cannot write {quote(name)}: it must be a file in a folder that you may write")


def _build_parser() -> argparse.ArgumentParser:
    parser = arguments.Parser(
        prog=_PROGRAM,
        description="Turns a GNPy network into Bandway's, with the GSNR of each arc.",
        epilog=_EXAMPLES,
        usage="%(prog)s NETWORK [--equipment FILE] --output FILE [FLAGS]",
    )
    add = parser.add_argument
    add("network", type=Path, metavar="NETWORK", help="GNPy's JSON, or an .xls or .xlsx workbook")
    add("--verbose", action="store_true", help="list all that each warning is about")
    add("--version", action="version", version=f"{_PROGRAM} {_version()}")

    add = parser.add_argument_group("what to write").add_argument
    add("--output", metavar="FILE", help="the network, for bandwayd and bandway")
    add("--update", metavar="FILE", help="its lengths and signal, for `bandwayctl network apply`")
    add("--snapshot", metavar="FILE", help="the daemon's, to fit the update to its grid and links")
    add("--demands", metavar="FILE", help="the services, as a demand list")
    add("--services", type=Path, metavar="FILE", help="path requests (default: the workbook's)")
    add("--bidirectional", action="store_true", help="every service goes both ways")

    add = parser.add_argument_group("as GNPy's own programs take them").add_argument
    add("--equipment", type=Path, metavar="FILE", help="default: GNPy's example, eqpt_config.json")
    for flag, what in (("equipment", "more equipment"), ("config", "amplifiers' configurations")):
        add(
            f"--extra-{flag}",
            type=Path,
            action="extend",
            nargs="+",
            default=[],
            metavar="FILE",
            help=what,
        )
    add("--sim-params", type=Path, metavar="FILE", help="how to simulate; Raman fibres need it")
    add("--no-insert-edfas", action="store_true", help="add no amplifiers, and split no fibres")

    group = parser.add_argument_group('the signal, by default that of the equipment\'s "SI"')
    add, number = group.add_argument, arguments.number
    add(
        "--symbol-rate-gbaud",
        type=number(1, 500),
        metavar="GBD",
        help="keep the modes of this rate",
    )
    arguments.add_names(group, "--mode", "NAME", "keep only this mode; it sets the symbol rate")
    add(
        "--default-mode",
        type=arguments.text,
        metavar="NAME",
        help="it too sets the rate (default: the first --mode, or the one that needs least)",
    )
    add("--margin-db", type=number(0, 30), metavar="DB", help="to keep beyond each mode's need")
    add("--first-channel-ghz", type=number(1e5, 1e6), metavar="GHZ", help="wavelength 0")
    add("--spacing-ghz", type=number(12.5, 1e4), metavar="GHZ", help="widened to fit the rate")
    add("--wavelengths", type=arguments.integer(1, 1024), metavar="K", help="how many channels")

    add = parser.add_argument_group("what GNPy does not know").add_argument
    add("--band-size", type=arguments.integer(1, 1024), metavar="G", help="default: 4")
    add("--converters", type=_converters, metavar="N", help="at each node (default: unlimited)")
    add("--reach-km", type=number(0.001, 1e6), metavar="KM", help="a limit on each segment as well")
    add("--srlgs-from", metavar="FILE", help="a native network with the same links' risk groups")
    return parser


def _converters(word: str) -> int | str:
    return word if word == "unlimited" else arguments.integer(0)(word)


def _version() -> str:
    """CMake packs it with the program, and pip records it."""
    with contextlib.suppress(OSError):
        return (pkgutil.get_data("bandway_gnpy", "VERSION") or b"").decode().strip()
    with contextlib.suppress(importlib.metadata.PackageNotFoundError):
        return importlib.metadata.version(_PROGRAM)
    return "(not built)"
