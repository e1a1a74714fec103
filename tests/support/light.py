"""Follows light through the tables of the example controller's switches.

It knows the fibres, and nothing of the routes that the switches were meant to get.
"""

import contextlib
from collections import Counter

from example_controller.switches import Band, Port, Wavelength


class Lost(AssertionError):
    """The light goes no further."""


class Optics:
    def __init__(self, rows, network, dark_links=()):
        self.network, self.dark_links = network, dark_links
        self.ends = {link.name: {link.a, link.b} for link in network.links}
        self.adds = [row for row in rows if isinstance(row.input, Port)]
        inner = [row for row in rows if isinstance(row.input, Band | Wavelength)]
        self.forward = {(row.node, row.input): row.output for row in inner}
        self.drops = [row for row in rows if isinstance(row.output, Port)]
        outputs = [row for row in rows if isinstance(row.output, Band | Wavelength)]
        self.fed = {(row.node, row.output) for row in outputs}
        assert len(self.forward) == len(inner), "an input is used twice"
        assert len(self.fed) == len(outputs), "an output is used twice"

    def arrivals(self):
        """For each port that sends light: its node, and the node and port that get it, or None.

        For switches at rest. It goes on past a cut, where the light would be after the repair.
        """
        arrivals, lit = {}, set()
        for row in self.adds:
            assert row.input.name not in arrivals, "a bridge is left over"
            *hops, (node, port) = self.follow(row)
            assert lit.isdisjoint(hops), f"a collision on {lit.intersection(hops)}"
            lit.update(hops)
            is_cut = any(light.link in self.dark_links for _, light in hops)
            arrivals[row.input.name] = row.node, None if is_cut else (node, port.name)
        for node, end in self.fed:
            assert not isinstance(end, Wavelength) or (node, end) in lit, "a row is left over"
        assert sorted(row.output.name for row in self.drops) == sorted(arrivals), "a stray drop"
        return arrivals

    def shining(self):
        """The ports whose light reaches their twin, unmixed. The switches may be half changed."""
        lit, whole = Counter(), []
        for row in self.adds:
            hops = []
            with contextlib.suppress(Lost):
                for node, light in self.follow(row):
                    if light == row.input:
                        whole.append((light.name, hops))
                    elif isinstance(light, Wavelength) and light.link not in self.dark_links:
                        hops.append((node, light))
                    else:
                        break
            lit.update(hops)
        return {name for name, hops in whole if all(lit[hop] == 1 for hop in hops)}

    def band_of(self, light):
        return Band(light.link, light.number // self.network.band_size)

    def follow(self, add):
        """Each node with the wavelength that leaves it, and at last with the port."""
        node, light, seen = add.node, add.output, set()
        while not isinstance(light, Port):
            if (node, self.band_of(light)) not in self.fed or (node, light) in seen:
                raise Lost(f"no band takes {light} from {node}, or it has been there")
            assert node in self.ends[light.link]
            seen.add((node, light))
            yield node, light
            (node,) = self.ends[light.link] - {node}
            light = self.switch(node, light)
        yield node, light

    def switch(self, node, light):
        band, taken = self.band_of(light), self.forward.get((node, light))
        onward = self.forward.get((node, band))
        if (node, band) not in self.forward or not (onward or taken):
            raise Lost(f"{light} is lost at {node}")
        if onward and taken and not (self.network.mid_band_drop and isinstance(taken, Port)):
            raise Lost(f"{light} leaves a whole band at {node}")
        assert not onward or onward.number == band.number
        return taken or Wavelength(onward.link, light.number)
