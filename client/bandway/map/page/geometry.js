// Where things are on the screen. A place, such as a node, has an `x` and a `y` on the map; the
// camera keeps its position on the screen in `at`.

// Links between the same two nodes bow apart. `bow` counts places from the middle of the bundle,
// to the right when going from a to b.
function spreadParallelLinks() {
  for (const node of nodes) {
    const bundles = new Map();
    for (const arc of node.out) {
      if (!bundles.has(arc.to)) bundles.set(arc.to, []);
      bundles.get(arc.to).push(arc.link);
    }
    for (const bundle of bundles.values()) {
      bundle.forEach((link, place) => {
        link.bow ??= (place - (bundle.length - 1) / 2) * (link.a === node ? 1 : -1);
        link.bundle = bundle.length;
      });
    }
  }
}

// Gives each arc its `legs`, which are pairs of places. It has one, unless the short way round the
// globe leaves the map by one edge and comes back by the other. Returns the places on the edges.
function cutAtEdges() {
  const xs = nodes.filter((node) => node.located).map((node) => node.x).sort((a, b) => a - b);
  const eastEdge = (xs.at(-1) + xs[0] + 360) / 2;
  return links.flatMap(({ a, b, arcs: [forward, back] }) => {
    [forward.legs, back.legs] = [[[a, b]], [[b, a]]];
    if (!a.located || !b.located || Math.abs(a.x - b.x) <= 180) return [];
    const [east, west] = a.x > b.x ? [a, b] : [b, a];
    const y = east.y + ((west.y - east.y) * (eastEdge - east.x)) / (west.x + 360 - east.x);
    const [nearA, nearB] = [a, b].map((end) => ({ x: eastEdge - (end === east ? 0 : 360), y }));
    [forward.legs, back.legs] = [[[a, nearA], [nearB, b]], [[b, nearB], [nearA, a]]];
    return [nearA, nearB];
  });
}

// An arc as quadratic curves, moved `aside` pixels to its right: light keeps to the right.
const curvesOf = (arc, aside = 0) =>
  arc.legs.map(([from, to]) => curveBetween(from.at, to.at, arc, aside));

function curveBetween(from, to, arc, aside) {
  const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
  const right = { x: (from.y - to.y) / length, y: (to.x - from.x) / length };
  const spread = Math.min(0.9 * length, 60 + 0.06 * length);
  const gap = Math.min(34, spread / arc.link.bundle);
  const bow = arc.link.bow * gap * (arc.from === arc.link.a ? 1 : -1);
  const moved = (x, y, by) => ({ x: x + right.x * by, y: y + right.y * by });
  return {
    start: moved(from.x, from.y, aside),
    control: moved((from.x + to.x) / 2, (from.y + to.y) / 2, aside + bow),
    end: moved(to.x, to.y, aside),
    length,
    right,
    hasRoomForLanes: arc.link.bundle === 1 || gap > 12,
  };
}

function pointOn({ start, control, end }, t) {
  const mix = (axis) =>
    (1 - t) ** 2 * start[axis] + 2 * t * (1 - t) * control[axis] + t * t * end[axis];
  return { x: mix("x"), y: mix("y") };
}

function distanceToLine(point, a, b) {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const along = ((point.x - a.x) * dx + (point.y - a.y) * dy) / (dx * dx + dy * dy || 1);
  const t = Math.max(0, Math.min(1, along));
  return Math.hypot(a.x + t * dx - point.x, a.y + t * dy - point.y);
}

function distanceToLink(point, link) {
  const pieces = link.bow === 0 ? 1 : 8;
  let least = Infinity;
  for (const curve of curvesOf(link.arcs[0])) {
    for (let i = 0; i < pieces; ++i) {
      const [start, end] = [pointOn(curve, i / pieces), pointOn(curve, (i + 1) / pieces)];
      least = Math.min(least, distanceToLine(point, start, end));
    }
  }
  return least;
}

function nearest(items, limit, distanceOf) {
  let best = null;
  for (const item of items) {
    const distance = distanceOf(item);
    if (distance < limit) [best, limit] = [item, distance];
  }
  return best;
}

// The node or else the link under a point of the screen, or null.
function itemAt(point) {
  return nearest(nodes, 8, ({ at }) => Math.hypot(at.x - point.x, at.y - point.y)) ??
    nearest(links, 8, (link) => distanceToLink(point, link));
}

// The median length of a link, in map units. It decides how much detail a zoom has room for.
function typicalLinkLength() {
  const lengths = links.map(({ a, b }) => Math.hypot(a.x - b.x, a.y - b.y)).sort((a, b) => a - b);
  return lengths[lengths.length >> 1] || 1;
}
