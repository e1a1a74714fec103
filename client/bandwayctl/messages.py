"""The API's messages as plain dictionaries, with the field names of the proto files."""

import functools
import json
import re
from typing import Any

from bandwayctl.text import printable

Message = dict[str, Any]


@functools.cache
def snake_case(name: str) -> str:
    return re.sub("[A-Z]", lambda capital: "_" + capital[0].lower(), name)


def is_64_bit(field: str) -> bool:
    """Whether protobuf's JSON holds this field's number as a string."""
    return field.endswith(("epoch", "revision"))


def from_grpcurl(fields: list[tuple[str, Any]]) -> Message:
    """One JSON object as grpcurl prints it, with snake_case keys, real numbers and no nulls."""
    message = {}
    for key, value in fields:
        if value is not None:
            name = snake_case(key)
            message[name] = int(value) if is_64_bit(name) else value
            if name == "requests":  # The counts of GetStatus, whose names are common elsewhere.
                message[name] = {outcome: int(count) for outcome, count in value.items()}
    return message


def merge(into: Message, chunk: Message) -> None:
    """Protobuf's MergeFrom: lists are appended, and a zero never replaces a value."""
    for name, value in chunk.items():
        if name not in into:
            into[name] = value
        elif isinstance(value, dict):
            merge(into[name], value)
        elif isinstance(value, list):
            into[name] += value
        elif value:
            into[name] = value


def without_unset(**fields: Any) -> Message:
    """A request of those `fields` that were given."""
    return {
        name: value for name, value in fields.items() if value is not None and value is not False
    }


def enum_word(value: str | int, prefix: str) -> str:
    """Turns "BLOCK_REASON_NO_ROUTE" into "no route"."""
    return str(value).removeprefix(prefix).lower().replace("_", " ")


def enum_value(word: str | None, prefix: str) -> str | None:
    """Turns "node-and-srlg" into "PROTECTION_NODE_AND_SRLG"."""
    return word and prefix + word.upper().replace("-", "_")


def to_json_line(message: Message) -> bytes:
    """In ASCII, since some readers also end a line at U+2028 or U+0085."""
    return (printable(json.dumps(message)) + "\n").encode()


def to_json(message: Message) -> bytes:
    """With the escapes that a terminal needs, which change no value."""
    lines = json.dumps(message, indent=2, ensure_ascii=False).split("\n")
    return "".join(printable(line) + "\n" for line in lines).encode()
