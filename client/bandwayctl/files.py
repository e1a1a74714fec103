"""Reading what people typed, and writing what must not be lost."""

import codecs
import contextlib
import json
import math
import os
import shutil
import sys
import uuid
from pathlib import Path
from typing import Any

from bandwayctl.errors import Exit, Failure
from bandwayctl.messages import Message, snake_case
from bandwayctl.text import quote

_ENCODINGS = {  # UTF-32 comes first, since its little-endian mark starts with UTF-16's.
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
}


def read_text(name: str) -> str:
    """A file, or standard input for "-": UTF-8, unless a byte-order mark says otherwise."""
    try:
        data = sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes()
    except OSError as error:
        raise Failure(Exit.FAILED, f"cannot read {quote(name)}: {error.strerror}") from None
    encoding = next((e for marks, e in _ENCODINGS.items() if data.startswith(marks)), "utf-8-sig")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        text = data[: error.start].decode(encoding, errors="ignore") + "\0"
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise Failure(Exit.FAILED, f"{name}:{line}: this is not UTF-8 text; save the file as UTF-8")
    return text


def read_message(name: str) -> Message:
    """A file of protobuf's JSON, with its field names in snake_case and without its nulls."""
    text = read_text(name)
    try:
        message = json.loads(
            text, object_pairs_hook=_fields, parse_float=_finite, parse_constant=_finite
        )
        json.dumps(message, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        raise Failure(
            Exit.FAILED, f"{name}:{error.lineno}: this is not JSON: {error.msg}"
        ) from None
    except UnicodeEncodeError:
        raise Failure(Exit.FAILED, f"{name}: a \\u escape is half a character") from None
    except RecursionError:
        raise Failure(Exit.FAILED, f"{name}: it is nested too deeply") from None
    except ValueError as error:
        raise Failure(Exit.FAILED, f"{name}: {error}") from None
    if not isinstance(message, dict):
        raise Failure(Exit.FAILED, f"{name}: it must hold one JSON object, in braces")
    return message


def _fields(pairs: list[tuple[str, Any]]) -> Message:
    fields = {}
    for key, value in pairs:
        if snake_case(key) in fields:
            raise ValueError(f"{quote(key)} is given twice in one object; keep one")
        fields[snake_case(key)] = value
    return {key: value for key, value in fields.items() if value is not None}


def _finite(text: str) -> int | float:
    """A whole number is an int even if it is written 5.0, which grpcurl would refuse for one."""
    number = float(text)
    if not math.isfinite(number):
        raise ValueError(f"{text} is not a finite number")
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def replace(name: str, data: bytes) -> None:
    """Writes a file durably, and whole or not at all."""
    try:
        if Path(name).exists() and not Path(name).is_file():
            Path(name).write_bytes(data)  # A pipe or a device, which a rename would destroy.
        else:
            _replace_file(Path(os.path.realpath(name)), data)
    except OSError as error:
        raise Failure(Exit.FAILED, f"cannot write {quote(name)}: {error.strerror}") from None


def _replace_file(path: Path, data: bytes) -> None:
    draft = path.with_name(f".bandwayctl-{uuid.uuid4().hex}")
    try:
        with draft.open("xb") as file:
            with contextlib.suppress(FileNotFoundError):
                shutil.copymode(path, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)
