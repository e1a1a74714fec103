// The network and what is lit in it, as objects that point to each other. The data is page.cc's.
// Link i is two arcs: 2i from a to b, and 2i + 1 back.

const network = JSON.parse(document.getElementById("data").textContent);
const bandCount = network.wavelengths / network.bandSize;

const nodes = network.nodes.map((node) => ({
  ...node,
  kind: "node",
  located: "latitude" in node,
  out: [],
}));

const links = network.links.map((link) => ({
  ...link,
  kind: "link",
  a: nodes[link.a],
  b: nodes[link.b],
}));

const arcs = links.flatMap((link) => {
  link.arcs = [[link.a, link.b], [link.b, link.a]].map(([from, to], way) => {
    // `paths` has the waveband path in each band, and `riders` the lightpath on each wavelength.
    const arc = { link, from, to, gsnr: link.gsnr?.[way], paths: new Map(), riders: new Map() };
    from.out.push(arc);
    return arc;
  });
  return link.arcs;
});

const paths = network.paths.map(([name, band, numbers]) => {
  const path = { kind: "waveband-path", name, band, arcs: numbers.map((n) => arcs[n]), riders: [] };
  for (const arc of path.arcs) arc.paths.set(band, path);
  return path;
});

// Modes, GSNRs and margins are undefined on a network without `signal`.
const modes = new Map(network.signal?.modes.map((mode) => [mode.name, mode]));

const lightpaths = network.lightpaths.map(([name, label, segments, violations, home, mode]) => {
  const lightpath = { kind: "lightpath", name, label, violations, mode: modes.get(mode) };
  lightpath.home = home.length > 0 && {
    wavelengths: home.map(([wavelength]) => wavelength),
    arcs: home.flatMap(([, numbers]) => numbers.map((n) => arcs[n])),
  };
  lightpath.segments = segments.map(([position, wavelength, numbers, gsnr, margin]) => {
    const path = paths[position];
    const segment = { path, wavelength, arcs: numbers.map((n) => arcs[n]), gsnr, margin };
    if (path.riders.at(-1) !== lightpath) path.riders.push(lightpath);
    for (const arc of segment.arcs) arc.riders.set(wavelength, lightpath);
    return segment;
  });
  lightpath.arcs = lightpath.segments.flatMap((segment) => segment.arcs);
  return lightpath;
});

// A circuit's `arcs` are those of its legs, each from the circuit's start to its end.
const circuits = network.circuits.map(
  ([name, state, priority, pinned, protection, symmetric, positions]) => {
    const legs = positions.map((leg) => leg.map((position) => lightpaths[position]));
    const circuit = { kind: "circuit", name, state, priority, pinned, protection, symmetric, legs };
    circuit.members = legs.flat();
    circuit.label = circuit.members[0].label;
    circuit.arcs = legs.flatMap(([first]) => first.arcs);
    legs.forEach((leg, position) => {
      const role = legs.length > 1 ? ["Working leg", "Backup leg"][position] : null;
      for (const lightpath of leg) Object.assign(lightpath, { circuit, role });
    });
    return circuit;
  },
);

const byKind = new Map([
  ["node", nodes],
  ["link", links],
  ["circuit", circuits],
  ["lightpath", lightpaths],
  ["waveband-path", paths],
]);

const isRoute = (item) => ["circuit", "lightpath", "waveband-path"].includes(item?.kind);
// The routes that a circuit or a lightpath is away from.
const homesOf = (item) =>
  (item?.kind === "circuit" ? item.legs.map(([first]) => first) : [item])
    .map((it) => it?.home).filter(Boolean);

// These take anything with `arcs`.
const startOf = (route) => route.arcs[0].from;
const endOf = (route) => route.arcs.at(-1).to;
const nodesOf = (route) => [startOf(route), ...route.arcs.map((arc) => arc.to)];

const linksNotUp = links.filter((link) => link.state !== "up");
// "up", "draining" or "down": the worst among the links of anything with `arcs`.
const stateOf = (route) =>
  ["down", "draining"].find((state) => route.arcs.some((arc) => arc.link.state === state)) ?? "up";

const conversionsOf = (lightpath) => lightpath.segments.slice(1).map(startOf);
const frequencyThz = (wavelength) =>
  (network.firstChannelGhz + wavelength * network.spacingGhz) / 1000;

// How much of an arc is in use, in "wavelengths" or "bands". With nothing available, it is full.
function useOf(arc, measure) {
  const [used, total] = measure === "bands"
    ? [arc.paths.size, bandCount]
    : [arc.riders.size, network.wavelengths - arc.link.unavailable.length];
  return { used, total, share: total === 0 ? 1 : used / total };
}

// The steps of the colour scale: idle, four quarters, and full.
const LEVELS = ["idle", "≤ 25%", "≤ 50%", "≤ 75%", "< 100%", "full"];
const levelOf = (share) => (share === 1 ? 5 : Math.ceil(4 * share));

// What is chosen stands in the address, so that Back works and a view can be bookmarked.
const addressOf = (item) => `#${item.kind}=${encodeURIComponent(item.name)}`;

// The `kind` and `name` that an address asks for, and the `item` of that name or null.
function readAddress(address) {
  const [[kind, name] = []] = new URLSearchParams(address.slice(1));
  return { kind, name, item: byKind.get(kind)?.find((item) => item.name === name) ?? null };
}
