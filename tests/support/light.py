"""Follows light through the tables of the example controller's switches.

It knows the fibres, and nothing of the routes that the switches were meant to get.
"""

from example_controller.switches import Band, Port, Wavelength


class Optics:
    def __init__(self, switches, network, dark_links=()):
        rows = switches.connections()
        self.network, self.dark_links = network, dark_links
        self.ends = {link.name: {link.a, link.b} for link in network.links}
        self.forward = {(row.node, row.input): row.output for row in rows if row.input}
        self.fed = {(row.node, row.output) for row in rows if row.output}
        assert len(self.forward) == sum(bool(row.input) for row in rows), "an input is used twice"
        assert len(self.fed) == sum(bool(row.output) for row in rows), "an output is used twice"
        self.lit = set()  # Each is a node and a wavelength that leaves it.

    def arrivals(self):
        """For each port that sends light: its node, and the node and port that get it, or None."""
        sources = [(node, end) for node, end in self.forward if isinstance(end, Port)]
        arrivals = {port.name: (node, self.follow(node, port)) for node, port in sources}
        for node, end in self.fed:
            assert not isinstance(end, Wavelength) or (node, end) in self.lit, "a row is left over"
            assert not isinstance(end, Port) or end.name in arrivals, "a row is left over"
        return arrivals

    def band_of(self, light):
        return Band(light.link, light.number // self.network.band_size)

    def follow(self, node, port):
        # It goes on past a cut, where the light would be as soon as the link is repaired.
        light, is_cut = self.forward[node, port], False
        while not isinstance(light, Port):
            assert (node, self.band_of(light)) in self.fed, f"no band takes {light} from {node}"
            assert (node, light) not in self.lit, f"a collision on {light} from {node}"
            assert node in self.ends[light.link]
            self.lit.add((node, light))
            is_cut |= light.link in self.dark_links
            (node,) = self.ends[light.link] - {node}
            light = self.switch(node, light)
        return None if is_cut else (node, light.name)

    def switch(self, node, light):
        onward, taken = self.forward[node, self.band_of(light)], self.forward.get((node, light))
        if onward is None:
            assert taken, f"{light} is lost at {node}"
        elif taken:
            assert self.network.mid_band_drop and isinstance(taken, Port), "it leaves a whole band"
        else:
            assert onward.number == self.band_of(light).number
        return taken or Wavelength(onward.link, light.number)
