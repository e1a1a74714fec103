"""Gathers warnings, which wait until the work is done so that a failure is one line."""

from collections.abc import Collection

from bandwayctl.text import quote

_NAMES_SHOWN = 3


class Report:
    def __init__(self) -> None:
        self._names_by_warning: dict[str, dict[str, None]] = {}

    def warn(self, text: str, about: str | None = None) -> None:
        """The same `text` about many names makes one warning, which ends with some of them."""
        names = self._names_by_warning.setdefault(text, {})
        if about is not None:
            names[about] = None

    def warnings(self, with_all_names: bool = False) -> list[str]:
        return [
            f"{text}: {some(names, len(names) if with_all_names else _NAMES_SHOWN)}"
            if names
            else text
            for text, names in self._names_by_warning.items()
        ]


def some(names: Collection[str], most: int) -> str:
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(quote, list(names)[:most])) + rest
