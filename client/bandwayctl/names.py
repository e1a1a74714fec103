"""Names in the filters that bandwayctl applies itself, treated as the daemon treats them."""

import difflib
import unicodedata
from collections.abc import Iterable

from bandwayctl.errors import Exit, Failure
from bandwayctl.text import quote


def composed(typed: str) -> str:
    """As the daemon keeps names."""
    return unicodedata.normalize("NFC", typed)


def find(kind: str, typed: str, names: Iterable[str], listing: str = "") -> str:
    """The one of `names` that was typed. Near names are suggested, and never substituted.

    `listing` is the command that shows them, if that is not `list`.
    """
    known = dict.fromkeys(names)
    if composed(typed) in known:
        return composed(typed)

    folded = {name: _fold(name) for name in known}
    wanted = _fold(typed)
    close = (
        [wanted]
        if wanted in folded.values()
        else difflib.get_close_matches(wanted, set(folded.values()), cutoff=0.7)
    )
    near = [quote(name) for match in close for name in known if folded[name] == match][:3]
    listing = listing or f"list {kind}s"
    remedy = f"did you mean {' or '.join(near)}?" if near else f"see `bandwayctl {listing}`"
    raise Failure(Exit.REFUSED, f"no {kind} is named {quote(typed)}; {remedy}")


def _fold(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold())
    return "".join(c for c in letters if not unicodedata.combining(c))
