"""What Bandway's records ask of each switch."""

from collections.abc import Iterable, Iterator

from bandway.v1.lightpath_pb2 import Lightpath, WavebandPath

from example_controller.switches import Band, Connection, End, Port, Wavelength


def wiring(paths: Iterable[WavebandPath], lightpaths: Iterable[Lightpath]) -> set[Connection]:
    """An empty record, such as the `before` of what is new, asks for nothing."""
    return {
        *(row for path in paths if path.id for row in _of_waveband_path(path)),
        *(row for lightpath in lightpaths if lightpath.id for row in _of_lightpath(lightpath)),
    }


def _of_waveband_path(path: WavebandPath) -> Iterator[Connection]:
    bands = [Band(link, path.band) for link in path.links]
    return map(Connection, path.nodes, [None, *bands], [*bands, None])


def _of_lightpath(lightpath: Lightpath) -> Iterator[Connection]:
    """Only the ends of its segments: in between, it is switched with its band."""
    arriving: End = Port(lightpath.id)
    for segment in lightpath.segments:
        leaving = Wavelength(segment.links[0], segment.wavelength)
        yield Connection(segment.nodes[0], arriving, leaving)
        arriving = Wavelength(segment.links[-1], segment.wavelength)
    yield Connection(lightpath.destination, arriving, Port(lightpath.id))
