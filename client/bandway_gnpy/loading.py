"""Has GNPy load its files, and turns whatever it raises or prints into our own messages."""

import contextlib
import copy
import io
import logging
import os
import re
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from bandwayctl.errors import Failure
from bandwayctl.report import Report
from bandwayctl.text import quote
from gnpy.core.parameters import SimParams
from gnpy.tools.convert import xls_to_json_data
from gnpy.tools.convert_legacy_yang import yang_to_legacy
from gnpy.tools.default_edfa_config import DEFAULT_EQPT_CONFIG
from gnpy.tools.json_io import load_equipments_and_configs, load_json, network_from_json
from gnpy.tools.service_sheet import read_service_sheet

from bandway_gnpy.errors import Refusal

# GNPy has no type hints that a checker can use.
Json = dict[str, Any]
Equipment = dict[str, dict[str, Any]]
Graph = Any  # A networkx.DiGraph of elements.
Element = Any

_LONGEST_MESSAGE = 400
_HARMLESS = "missing type_variety attribute"  # Said of all GNPy's own equipment files.


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() in (".xls", ".xlsx")


@contextlib.contextmanager
def blaming(culprit: str | Path) -> Iterator[None]:
    """Bad input makes GNPy raise anything from its own errors to a StopIteration."""
    try:
        yield
    except Failure:
        raise
    except OSError as error:
        name = quote(str(error.filename or culprit))
        raise Refusal(f"cannot read {name}: {error.strerror or error}") from None
    except Exception as error:
        raise Refusal(f"{culprit}: GNPy refuses it: {_explain(error)}") from None


def _explain(error: Exception) -> str:
    text = str(error) or type(error).__name__
    if isinstance(error, KeyError):
        text = f"{text} is missing or unknown"
    elif error.args and isinstance(faults := error.args[-1], list) and faults:  # Of the schema.
        text = " ".join(str(getattr(faults[0], part, None) or "") for part in ("what", "where"))
    return _one_line(text)


def _one_line(text: str) -> str:
    line = " ".join(re.sub(r"\x1b\[[0-9;]*m", "", text).split())
    return line if len(line) <= _LONGEST_MESSAGE else line[:_LONGEST_MESSAGE] + "..."


@contextlib.contextmanager
def overhearing(report: Report) -> Iterator[None]:
    """What GNPy logs, warns of or prints meanwhile becomes one warning."""
    heard = io.StringIO()
    handler = logging.StreamHandler(heard)
    handler.setLevel(logging.WARNING)
    handler.terminator = "\0"
    logging.getLogger().addHandler(handler)
    try:
        with warnings.catch_warnings(record=True) as caught, contextlib.redirect_stdout(heard):
            yield
    finally:
        logging.getLogger().removeHandler(handler)
    for text in [*heard.getvalue().split("\0"), *(str(each.message) for each in caught)]:
        line = re.sub("^WARNING:? ", "", _one_line(text))
        if line and not line.startswith(_HARMLESS):
            report.warn("GNPy says", line)


@contextlib.contextmanager
def _reading(culprit: str | Path) -> Iterator[None]:
    """libyang, which checks GNPy's files, also prints each fault that it raises."""
    kept = os.dup(2)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        with blaming(culprit):
            yield
    finally:
        os.dup2(kept, 2)
        os.close(kept)


def equipment(path: Path | None, extras: Sequence[Path], configs: Sequence[Path]) -> Equipment:
    with _reading(" or ".join(map(str, [path or DEFAULT_EQPT_CONFIG, *extras, *configs]))):
        library: Equipment = load_equipments_and_configs(path, list(extras), list(configs))
    for part in ("SI", "Span", "Transceiver"):
        if not library.get(part):
            raise Refusal(f"{path}: an equipment file needs the section {quote(part)}")
    return library


def set_simulation(path: Path | None) -> None:
    """GNPy keeps these settings for the whole process."""
    with _reading(path or ""):
        settings = yang_to_legacy(load_json(path)) if path else {}
        if path and not settings.keys() & {"raman_params", "nli_params"}:
            raise Refusal(f'{path}: it has neither "raman_params" nor "nli_params"')
        SimParams.set_params(settings)


def topology(path: Path) -> Json:
    """A network file of any kind, in the form of GNPy's plain JSON."""
    with _reading(path):
        document: Json = xls_to_json_data(path) if is_workbook(path) else _read_json(path)
    if "elements" not in document:
        raise Refusal(f'{path}: this is no GNPy network, since it has no "elements"')
    return document


def graph(path: Path, document: Json, library: Equipment) -> Graph:
    with _reading(path):
        return network_from_json(copy.deepcopy(document), library)


def services(path: Path, library: Equipment, network: Graph, network_path: Path) -> Json:
    with _reading(path):
        if not is_workbook(path):
            document = _read_json(path)
        elif is_workbook(network_path):
            document = read_service_sheet(path, library, network, network_path)
        else:  # GNPy looks the names of sites up in a workbook.
            document = read_service_sheet(path, library, network)
    if not document.get("path-request"):
        raise Refusal(f"{path}: it holds no path requests")
    return document


def _read_json(path: Path) -> Json:
    try:
        document = load_json(path)
    except ValueError as error:
        problem = f"this is neither JSON in UTF-8 nor named .xls or .xlsx: {error}"
        raise Refusal(f"{path}: {problem}") from None
    if not isinstance(document, dict):
        raise Refusal(f"{path}: it must hold one JSON object, in braces")
    # CORONET CONUS is published with this key, which GNPy's own schema refuses.
    document.pop("metadata", None)
    legacy: Json = yang_to_legacy(document)
    return legacy
