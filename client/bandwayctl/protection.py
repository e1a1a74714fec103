"""The kinds of protection, as the commands take them."""

from collections.abc import Iterable, Iterator

from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message

# What the two legs do not share.
KINDS = {
    "link": "link",
    "node": "link or node",
    "srlg": "link or risk group",
    "node-and-srlg": "link, node or risk group",
}
_OTHER_SPELLINGS = {"node_and_srlg": "node-and-srlg", "node+srlg": "node-and-srlg"}


def kind(typed: str) -> str:
    return _OTHER_SPELLINGS.get(typed, typed)


def warnings(client: Client, requests: Iterable[Message]) -> Iterator[str]:
    """Warns once if any of `requests` relies on risk groups, and the network has none."""
    if not any(request.get("protection", "").endswith("SRLG") for request in requests):
        return
    state = client.glance()
    if state and not any(link["srlgs"] for link in state["network"]["links"]):
        yield (
            "the network has no risk groups, so both legs may lie in one duct; "
            "give them with `bandwayctl network set-link LINK --srlg GROUP`"
        )
