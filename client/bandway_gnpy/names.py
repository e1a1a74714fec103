"""The names that core/readers/networks/names.cc gives, so that an update finds its links."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

_MOST_BYTES = 256
_LONGEST_NUMBER = 12
_SPACES = " \t\n\v\f\r\u00a0\u2009\u200b\u202f\u3000"
_GAPS = re.compile("[\x00-\x20\x7f-\xa0\u2028\u2029]+")
_PLACEHOLDER = re.compile(r"\?*|None|none|NONE|null|NULL|nan|NaN|N/A|n/a|-")
_ROADM_PREFIX = re.compile("^roadm[ _-](?=.)", re.IGNORECASE | re.ASCII | re.DOTALL)


def _cut(text: str, most_bytes: int) -> str:
    return text.encode()[:most_bytes].decode(errors="ignore")


def _join(stem: str, suffix: str) -> str:
    suffix = _cut(suffix, _MOST_BYTES // 2)
    return _cut(stem, _MOST_BYTES - len(suffix.encode())) + suffix


def clean(text: str) -> str:
    """A legal name: composed, trimmed, with single spaces, and not too long."""
    composed = unicodedata.normalize("NFC", _GAPS.sub(" ", text))
    return _cut(composed.strip(_SPACES), _MOST_BYTES).strip(_SPACES)


class Unique:
    """Gives out a name, then that name with _2, with _3 and so on."""

    def __init__(self, reserved: Sequence[str] = ()) -> None:
        self._taken = set(reserved)
        self._repeats: Counter[str] = Counter()

    def claim(self, wanted: str) -> str:
        name, stem = wanted, _cut(wanted, _MOST_BYTES - _LONGEST_NUMBER)
        while name in self._taken:
            self._repeats[stem] += 1
            name = _join(wanted, f"_{self._repeats[stem] + 1}")
        self._taken.add(name)
        return name


def of_nodes(uids: Sequence[str]) -> list[str]:
    """Each ROADM's uid, less a leading "roadm". Where that repeats or is no name, the uid helps."""
    ids = [_canonical_id(uid) for uid in uids]
    sites = [clean(_ROADM_PREFIX.sub("", each)) for each in ids]
    labels = ["" if _PLACEHOLDER.fullmatch(site) else site for site in sites]
    uses = Counter(filter(None, labels))
    unique = Unique([label for label, count in uses.items() if count == 1])

    def from_id(label: str, uid: str) -> str:
        if label:
            return _join(label, "_" + uid)
        is_bare = not uid or (uses and re.fullmatch("[0-9]+", uid))
        return _join("node", "_" + uid) if is_bare else uid

    return [
        label if uses[label] == 1 else unique.claim(from_id(label, clean(uid)))
        for label, uid in zip(labels, ids, strict=True)
    ]


def _canonical_id(uid: str) -> str:
    """A spreadsheet's "3.0" is "3"."""
    whole = re.fullmatch("([0-9]+)[.,]0+", uid.strip(_SPACES))
    return whole[1] if whole else unicodedata.normalize("NFC", uid.strip(_SPACES))


def of_links(ends: Sequence[tuple[str, str]]) -> list[str]:
    unique = Unique()
    return [unique.claim(_join(a, "-" + b)) for a, b in ends]
