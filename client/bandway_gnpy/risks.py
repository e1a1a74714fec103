"""Risk groups, of which GNPy knows nothing. They come from a native network."""

import itertools
import re
from pathlib import Path

from bandwayctl import files
from bandwayctl.messages import Message
from bandwayctl.report import Report
from bandwayctl.text import quote
from gnpy.tools.xls_utils import generic_open_workbook, get_all_sheets

from bandway_gnpy import loading
from bandway_gnpy.errors import Refusal

_LOOKS_LIKE_GROUPS = re.compile(r"srlg|\bsrg|risk|\bduct|conduit", re.IGNORECASE)
_HEADER_ROWS = 10


def copy(source: str, network: Message) -> None:
    """Gives each link the groups of its namesake in the native network `source`."""
    try:
        links = files.read_message(source)["links"]
        groups = {link["name"]: list(link.get("srlgs", [])) for link in links}
    except (LookupError, TypeError, AttributeError):
        raise Refusal(
            f"{source}: this is no native network; `bandway inspect FILE --output` writes one"
        ) from None
    own = {link["name"]: link for link in network["links"]}
    if strangers := sorted(own.keys() ^ groups.keys()):
        raise Refusal(f"{source}: only one of the two networks has link {quote(strangers[0])}")
    for name, link in own.items():
        if groups[name]:
            link["srlgs"] = groups[name]


def warn_of_unread(path: Path, report: Report) -> None:
    """GNPy passes over a workbook's other columns, and refuses other keys in JSON."""
    if not loading.is_workbook(path):
        return
    workbook, is_xlsx = generic_open_workbook(path)
    for sheet in get_all_sheets(workbook, is_xlsx):
        for row in itertools.islice(sheet.rows if is_xlsx else sheet.get_rows(), _HEADER_ROWS):
            for cell in row:
                if _LOOKS_LIKE_GROUPS.search(str(cell.value)):
                    report.warn(
                        "these columns look like risk groups, which GNPy does not read, so their "
                        "links would count as diverse; give --srlgs-from",
                        str(cell.value),
                    )
