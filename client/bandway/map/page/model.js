// The network and what is lit in it, as objects that point to each other. The data is data.h's.
// Link i is two arcs: 2i from a to b, and 2i + 1 back.
//
// An item stays the same object for as long as it is lit and no new `network` comes. One that is no
// longer lit is marked `gone`, and keeps what it last had.

let network, revision, bandCount, nodes, links, arcs, linksNotUp;
let modes; // Modes, GSNRs and margins are undefined on a network without `signal`.
// By id, oldest first. A circuit's id here is not its name, which changes when it gains a backup.
const [paths, lightpaths, circuits] = [new Map(), new Map(), new Map()];
// The circuits of each label, by that label.
const labelGroups = new Map();
let circuitCounts; // By state.
let itemsMade = 0;

const all = (records) => [...records.values()];
const sum = (items, valueOf) => items.reduce((total, item) => total + valueOf(item), 0);
const arcsAt = (numbers) => numbers.map((number) => arcs[number]);

function takeData(data) {
  if (data.network) takeNetwork(data.network);
  revision = data.revision;
  if (!data.paths) return;
  for (const link of linksNotUp) Object.assign(link, { state: "up", maintenance: false });
  linksNotUp = data.linksNotUp.map(([position, state, maintenance]) =>
    Object.assign(links[position], { state, maintenance })
  );
  takeRecords("waveband-path", paths, data.paths, readPath, countPath);
  takeRecords("lightpath", lightpaths, data.lightpaths, readLightpath, countLightpath);
  takeRecords("circuit", circuits, data.circuits, readCircuit, countCircuit);
}

function takeNetwork(described) {
  network = described;
  bandCount = network.wavelengths / network.bandSize;
  modes = new Map(network.signal?.modes.map((mode) => [mode.name, mode]));
  nodes = network.nodes.map((node) => ({
    ...node,
    kind: "node",
    located: "latitude" in node,
    out: [],
    conversions: 0,
    oooPorts: 0,
  }));
  links = network.links.map((link) => ({
    ...link,
    kind: "link",
    a: nodes[link.a],
    b: nodes[link.b],
    state: "up",
    maintenance: false,
  }));
  arcs = links.flatMap((link) => {
    link.arcs = [[link.a, link.b], [link.b, link.a]].map(([from, to], way) => {
      // `paths` has the waveband path in each band, and `riders` the lightpath on each wavelength.
      const arc = { link, from, to, gsnr: link.gsnr?.[way], paths: new Map(), riders: new Map() };
      from.out.push(arc);
      return arc;
    });
    return link.arcs;
  });
  linksNotUp = [];
  circuitCounts = { down: 0, unprotected: 0, up: 0 };
  for (const records of [paths, lightpaths, circuits, labelGroups]) records.clear();
}

// `count(item, sign)` enters an item in all that refers to it (1), or takes it out (-1). All go out
// before any comes in, since one may take the wavelength that another has left.
function takeRecords(kind, records, rows, read, count) {
  for (const [id] of rows) if (records.has(id)) count(records.get(id), -1);
  for (const [id, ...fields] of rows) {
    if (fields.length === 0) {
      if (records.has(id)) records.get(id).gone = true;
      records.delete(id);
      continue;
    }
    if (!records.has(id)) records.set(id, { kind, name: id, age: ++itemsMade });
    const item = Object.assign(records.get(id), read(fields), { folded: null });
    count(item, 1);
  }
}

const enter = (map, key, item, sign) => sign > 0 ? map.set(key, item) : map.delete(key);

const readPath = ([band, numbers]) => ({ band, arcs: arcsAt(numbers) });

function countPath(path, sign) {
  for (const arc of path.arcs) enter(arc.paths, path.band, path, sign);
  for (const arc of path.arcs.slice(1)) arc.from.oooPorts += 2 * sign;
}

function readLightpath([label, rows, violations, home, mode]) {
  const segments = rows.map(([path, wavelength, numbers, gsnr, margin]) => (
    { path: paths.get(path), wavelength, arcs: arcsAt(numbers), gsnr, margin }
  ));
  return {
    label,
    segments,
    violations,
    mode: modes.get(mode),
    margin: Math.min(...segments.map((segment) => segment.margin)),
    arcs: segments.flatMap((segment) => segment.arcs),
    home: home.length > 0 && {
      wavelengths: home.map(([wavelength]) => wavelength),
      arcs: home.flatMap(([, numbers]) => arcsAt(numbers)),
    },
  };
}

function countLightpath(lightpath, sign) {
  for (const { wavelength, arcs } of lightpath.segments) {
    for (const arc of arcs) enter(arc.riders, wavelength, lightpath, sign);
  }
  for (const node of conversionsOf(lightpath)) node.conversions += sign;
}

// A circuit's `arcs` are those of its legs, each from the circuit's start to its end.
function readCircuit([name, state, priority, pinned, protection, symmetric, ...ids]) {
  const legs = ids.map((leg) => leg.map((id) => lightpaths.get(id)));
  const members = legs.flat();
  return {
    ...{ name, state, priority, pinned, protection, symmetric, legs, members },
    label: members[0].label,
    margin: leastMargin(members),
    arcs: legs.flatMap(([first]) => first.arcs),
  };
}

function countCircuit(circuit, sign) {
  const { label, legs } = circuit;
  if (sign > 0) {
    legs.forEach((leg, position) => {
      const role = legs.length > 1 ? ["Working leg", "Backup leg"][position] : null;
      for (const lightpath of leg) Object.assign(lightpath, { circuit, role });
    });
  }
  circuitCounts[circuit.state] += sign;
  if (!label) return;
  const group = labelGroups.get(label) ??
    { kind: "label", name: label, circuits: new Set(), down: 0, unprotected: 0, up: 0 };
  sign > 0 ? group.circuits.add(circuit) : group.circuits.delete(circuit);
  group[circuit.state] += sign;
  group.gone = group.circuits.size === 0;
  group.gone ? labelGroups.delete(label) : labelGroups.set(label, group);
}

// Every item of each kind.
const byKind = new Map([
  ["node", () => nodes],
  ["link", () => links],
  ["label", () => all(labelGroups)],
  ["circuit", () => all(circuits)],
  ["lightpath", () => all(lightpaths)],
  ["waveband-path", () => all(paths)],
]);
const findItem = ({ kind, name }) => byKind.get(kind)?.().find((it) => it.name === name) ?? null;

const isRoute = (item) => ["circuit", "lightpath", "waveband-path"].includes(item?.kind);
// The routes that a circuit or a lightpath is away from.
const homesOf = (item) =>
  (item?.kind === "circuit" ? item.legs.map(([first]) => first) : [item])
    .map((it) => it?.home).filter(Boolean);

// These take anything with `arcs`.
const startOf = (route) => route.arcs[0].from;
const endOf = (route) => route.arcs.at(-1).to;
const nodesOf = (route) => [startOf(route), ...route.arcs.map((arc) => arc.to)];

// "up", "draining" or "down": the worst among the links of anything with `arcs`.
const stateOf = (route) =>
  ["down", "draining"].find((state) => route.arcs.some((arc) => arc.link.state === state)) ?? "up";

const oldestFirst = (items) => [...items].sort((a, b) => a.age - b.age);
const conversionsOf = (lightpath) => lightpath.segments.slice(1).map(startOf);
const leastMargin = (members) => Math.min(...members.map((lightpath) => lightpath.margin));
const frequencyThz = (wavelength) =>
  (network.firstChannelGhz + wavelength * network.spacingGhz) / 1000;

function ridersOf(path) {
  const near = new Set(path.arcs.flatMap((arc) => all(arc.riders)));
  return oldestFirst(near).filter(({ segments }) => segments.some((it) => it.path === path));
}

// One arc of each link that a label's circuits cross.
const arcsOfLabel = (group) =>
  [...new Set(all(group.circuits).flatMap((it) => it.arcs.map((arc) => arc.link.arcs[0])))];

const oeoPortsOf = (node) => 2 * node.conversions;
// A site that never had a converter has not run out.
const isOutOfConverters = (node) => node.converters > 0 && node.conversions >= node.converters;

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

// The `kind` and `name` that an address asks for, or null.
function readAddress(address) {
  const [[kind, name] = []] = new URLSearchParams(address.slice(1));
  return byKind.has(kind) ? { kind, name } : null;
}
