"""Sends the lightpaths of a plan or a snapshot as one AdoptLightpaths."""

import argparse
from collections.abc import Iterator
from typing import Any

from bandwayctl import arguments, files, grpcurl, views
from bandwayctl.command import Command, Result
from bandwayctl.errors import Exit, Failure
from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message
from bandwayctl.text import plural, quote

_MOST_BYTES = (4 << 20) - 256  # The daemon's limit, less room for the fields of a write.
_LATEST_FORMAT = 2
_SNAPSHOT_FIELDS = {
    *("format_version", "epoch", "revision", "partial", "network", "link_states", "totals"),
    *("waveband_paths", "lightpaths", "link_usage", "node_usage", "circuits"),
}
_LONG_TAGS = {"priority", "pinned", "violations", "home", "mode"}  # From 16 on: two bytes.
_ENUMS = {"state", "protection", "role", "direction", "kind"}
# What the daemon works out from a lightpath's source, links and wavelengths.
_IMPLIED = {"destination", "conversions", "hops", "length_km"}
_IMPLIED_IN_SEGMENT = {"waveband_path_id", "band", "frequency_ghz", "gsnr_db", "margin_db"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a plan or a snapshot; - is standard input")
    arguments.add_write_flags(parser, dry_run="check the lightpaths, and take in none")


def run(client: Client, flags: argparse.Namespace) -> Result:
    request = _to_request(flags.file) | arguments.write_fields(flags)
    reply = client.write("AdoptLightpaths", request, grpcurl.BULK_SECONDS)
    return Result(reply, _describe(reply, request["lightpaths"], flags.dry_run))


def _to_request(name: str) -> Message:
    plan = _read_plan(name)
    lightpaths, paths = plan["lightpaths"], plan.get("waveband_paths", [])
    # Without mid-band drop, the segments imply their waveband paths.
    needs_paths = "network" not in plan or plan["network"].get("mid_band_drop")
    needed_paths = paths if needs_paths else []

    # A filtered snapshot has whole paths, whose ends may be lit only by what it left out.
    full = {
        "lightpaths": lightpaths,
        "waveband_paths": needed_paths if plan.get("partial") else paths,
    }
    if _wire_bytes(full) <= _MOST_BYTES:
        return full
    # The first stays whole, so that a plan for another grid is still refused.
    compact = {
        "lightpaths": [lightpaths[0], *map(_compact, lightpaths[1:])],
        "waveband_paths": needed_paths,
    }
    if (size := _wire_bytes(compact)) > _MOST_BYTES:
        raise Failure(
            Exit.FAILED,
            f"{name}: even in compact form, its {len(lightpaths):,} lightpaths take "
            f"{size / 2**20:.2f} MiB, and one call holds 4; "
            "adopt them in parts, or start a daemon from the file with `bandwayd --restore`",
        )
    return compact


def _read_plan(name: str) -> Message:
    """Checks the outline. grpcurl and the daemon check the records."""
    plan = files.read_message(name)
    lightpaths = plan.get("lightpaths")
    if unknown := sorted(plan.keys() - _SNAPSHOT_FIELDS):
        problem = f"a plan or a snapshot has no field {quote(unknown[0])}"
    elif plan.get("format_version", 1) not in range(1, _LATEST_FORMAT + 1):
        problem = f"its format_version is not one that this bandwayctl reads, 1 to {_LATEST_FORMAT}"
    elif not lightpaths:
        problem = "it has no lightpaths to adopt"
    elif not _is_records(lightpaths) or not all(_is_records(x.get("segments")) for x in lightpaths):
        problem = '"lightpaths" must be a list of objects, each with a list of "segments"'
    elif not isinstance(plan.get("network", {}), dict):
        problem = '"network" must be an object'
    else:
        return plan
    raise Failure(Exit.FAILED, f"{name}: {problem}")


def _is_records(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _compact(lightpath: Message) -> Message:
    def bare(segment: Message) -> Message:
        nodes_follow = lightpath.get("source") and segment.get("links")
        return _without(segment, _IMPLIED_IN_SEGMENT | ({"nodes"} if nodes_follow else set()))

    return _without(lightpath, _IMPLIED) | {
        route: list(map(bare, lightpath[route]))
        for route in ("segments", "home")
        if _is_records(lightpath.get(route))
    }


def _without(record: Message, fields: set[str]) -> Message:
    return {field: value for field, value in record.items() if field not in fields}


def _wire_bytes(value: Any, field: str = "") -> int:
    """At least what protobuf takes for `value`, and little more."""
    tag = 2 if field in _LONG_TAGS else 1
    if isinstance(value, list):
        return sum(_wire_bytes(item, field) for item in value)
    if isinstance(value, dict):
        length = sum(_wire_bytes(item, name) for name, item in value.items())
    elif field in _ENUMS:
        return 0 if str(value).endswith("_UNSPECIFIED") else 2
    elif field.endswith(("_km", "_ghz", "_db")):
        return 9
    elif isinstance(value, int):
        return tag + _varint_bytes(value % 2**64) if value else 0
    elif not (length := len(str(value).encode())):
        return 0
    return tag + _varint_bytes(length) + length


def _varint_bytes(number: int) -> int:
    return max(1, (number.bit_length() + 6) // 7)


def _describe(reply: Message, given: list[Message], dry_run: bool) -> Iterator[str]:
    if dry_run:
        yield f"The {plural(len(given), 'lightpath')} would fit."
        yield views.DRY_RUN
        return
    ids = zip(given, reply["lightpath_ids"], strict=True)
    lit = sum(record.get("id") == issued for record, issued in ids)
    yield (
        f"Adopted {plural(len(given) - lit, 'lightpath')} at revision {reply['revision']}"
        + (f", besides {lit:,} that the daemon had already." if lit else ".")
    )


COMMAND = Command(
    "adopt",
    "take in the lightpaths of a plan or a snapshot, all or none",
    ["bandwayctl adopt plan.json", "bandwayctl adopt plan.json --dry-run"],
    run,
    add_arguments,
)
