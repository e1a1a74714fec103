"""Circuits as people read them. views.py has the lightpaths that they are made of."""

from collections.abc import Iterator, Mapping

from bandwayctl import signal_views, views
from bandwayctl.messages import Message, enum_word
from bandwayctl.text import indented, quote, sparse_table

STATES = ["down", "unprotected", "up"]  # The worst first.


def state(value: str) -> str:
    word = enum_word(value, "CIRCUIT_STATE_")
    return "released" if word == "unspecified" else word


def badness(value: str) -> int:
    """Sorts the worst state first, and with it any that a later daemon adds."""
    return STATES.index(state(value)) if state(value) in STATES else -1


def _protection(record: Message) -> str:
    kind = views.disjointness(record["protection"])
    return "-" if kind == "unspecified" else kind


def _directions(record: Message) -> str:
    if record["symmetric"]:
        return "symmetric"
    return "bidirectional" if record["bidirectional"] else "one-way"


def circuit(record: Message) -> Iterator[str]:
    facts = [state(record["state"]), _directions(record)]
    if (kind := _protection(record)) != "-":
        facts.append(f"{kind} protection")
    facts += signal_views.mode(record)
    if record["label"]:
        facts.append(f"label {quote(record['label'])}")
    facts.append(f"priority {record['priority']}")
    if record["pinned"]:
        facts.append("pinned")
    if record["away_from_home"]:
        facts.append("away from home")
    name = f"Circuit {record['id']}".rstrip()
    yield f"{name}: {record['source']} → {record['destination']}, {', '.join(facts)}"
    yield from indented(views.violations(record))


def circuit_table(records: list[Message]) -> list[str]:
    return sparse_table(
        [
            "ID",
            "STATE",
            ">PRIORITY",
            "LABEL",
            "FROM",
            "TO",
            "DIRECTIONS",
            "PROTECTION",
            "MODE",
            "NOTES",
        ],
        (
            [
                record["id"],
                state(record["state"]),
                record["priority"],
                record["label"] or "-",
                record["source"],
                record["destination"],
                _directions(record),
                _protection(record),
                record.get("mode") or "-",
                views.notes(record, away=record["away_from_home"]),
            ]
            for record in records
        ),
        usual={"DIRECTIONS": "one-way", "PROTECTION": "-", "MODE": "-", "NOTES": "-"},
    )


def circuit_changes(changes: list[Message], remarks: Mapping[str, str] = {}) -> Iterator[str]:
    """`remarks` has more to say of some, by id."""

    def notes(change: Message) -> str:
        words = ["moved"] if change["moved"] else []
        words += [remarks[change["id"]]] if change["id"] in remarks else []
        words += [f"breaks a term: {each['message']}" for each in change["violations"]]
        return "; ".join(words) or "-"

    if not changes:
        return
    yield "Circuits:"
    yield from indented(
        sparse_table(
            ["NOW", "WAS", ">PRIORITY", "LABEL", "ID", "FROM", "TO", "NOTES"],
            (
                [
                    state(change["after"]),
                    state(change["before"]),
                    change["priority"],
                    change["label"] or "-",
                    change["id"],
                    change["source"],
                    change["destination"],
                    notes(change),
                ]
                for change in changes
            ),
            usual={"NOTES": "-"},
        )
    )
