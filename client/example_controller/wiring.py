"""What Bandway's records ask of each switch."""

from collections.abc import Iterable, Iterator

from bandway.v1.lightpath_pb2 import LINK_STATE_DOWN, Lightpath, LinkChange, Segment, WavebandPath

from example_controller.switches import Band, Connection, End, Port, Wavelength


def wiring(paths: Iterable[WavebandPath], lightpaths: Iterable[Lightpath]) -> set[Connection]:
    """An empty record, such as the `before` of what is new, asks for nothing."""
    return {
        *(row for path in paths if path.id for row in _of_band(path)),
        *(row for lightpath in lightpaths if lightpath.id for row in _of_lightpath(lightpath)),
    }


def carrying(
    lightpaths: Iterable[Lightpath], link_changes: Iterable[LinkChange]
) -> set[Connection]:
    """The rows that would carry only these, less those that are down or are being cut."""
    cut = {change.link for change in link_changes if change.after == LINK_STATE_DOWN}
    lit = [
        lightpath
        for lightpath in lightpaths
        if lightpath.state != LINK_STATE_DOWN
        and all(cut.isdisjoint(segment.links) for segment in lightpath.segments)
    ]
    bands = (_of_band(segment) for lightpath in lit for segment in lightpath.segments)
    return wiring([], lit).union(*bands)


def _of_band(stretch: WavebandPath | Segment) -> Iterator[Connection]:
    bands = [Band(link, stretch.band) for link in stretch.links]
    return map(Connection, stretch.nodes, [None, *bands], [*bands, None])


def _of_lightpath(lightpath: Lightpath) -> Iterator[Connection]:
    """Only the ends of its segments: in between, it is switched with its band."""
    arriving: End = Port(lightpath.id)
    for segment in lightpath.segments:
        leaving = Wavelength(segment.links[0], segment.wavelength)
        yield Connection(segment.nodes[0], arriving, leaving)
        arriving = Wavelength(segment.links[-1], segment.wavelength)
    yield Connection(lightpath.destination, arriving, Port(lightpath.id))
