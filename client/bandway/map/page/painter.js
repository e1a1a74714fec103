// Draws the map: the graticule, the links, what is chosen, the nodes and their names. A painter
// serves one `network`.

const PATH_COLOURS = 4;
const CROWDED = 0.35; // Below this much room, the map leaves out detail.
const HUBS = 14;
const DEGREE = Math.PI / 180;
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

class Painter {
  labels = []; // As last drawn.
  #pen;
  #camera;
  #style = getComputedStyle(document.body);
  #typicalLink = typicalLinkLength();
  #byImportance = nodes.toSorted((a, b) => b.out.length - a.out.length);
  #hasGeography = nodes.filter((node) => node.located).length > 1;
  #textWidths = new Map();
  #ink;

  constructor(canvas, camera) {
    this.#pen = canvas.getContext("2d");
    this.#camera = camera;
  }

  // `chosen` and `hovered` are items or null. `obstacles` are boxes that labels must keep out of.
  paint({ chosen, hovered, measure, obstacles }) {
    const pen = this.#pen;
    const { width, height, scale } = this.#camera;
    const size = [width, height].map((pixels) => Math.round(pixels * devicePixelRatio));
    if (pen.canvas.width !== size[0] || pen.canvas.height !== size[1]) {
      [pen.canvas.width, pen.canvas.height] = size;
    }
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.#ink = new Ink(this.#camera);
    pen.lineCap = pen.lineJoin = "round";
    pen.fillStyle = this.#colour("ground");
    pen.fillRect(0, 0, width, height);
    if (this.#hasGeography) this.#graticule();

    // From 0, where links are a few pixels long, to 1, where there is room for everything.
    const room = clamp((this.#typicalLink * scale - 5) / 55, 0, 1);
    const radius = 1.2 + 3 * room;
    const traced = isRoute(chosen);
    const visible = this.#byImportance.filter(({ at }) =>
      at.x > -9 && at.y > -9 && at.x < width + 9 && at.y < height + 9
    );

    const glow = (some, colour) => this.#stroke(some, colour, 9 + 8 * room, { alpha: 0.3 });
    for (const item of new Set([chosen, hovered])) {
      if (item?.kind === "link") glow([item.arcs[0]], "text");
      if (item?.kind === "label") glow(arcsOfLabel(item), "accent");
    }
    glow(linksNotUp.filter((link) => link.state === "down").map((link) => link.arcs[0]), "use-5");
    pen.globalAlpha = traced ? 0.45 : 1;
    this.#links(measure, room);
    pen.globalAlpha = traced ? 0.6 : 1;
    for (const node of visible.filter(isOutOfConverters)) this.#square(node, radius + 2);
    for (const node of visible) this.#dot(node, radius);
    pen.globalAlpha = 1;
    for (const item of new Set([chosen, hovered])) if (item) this.#highlight(item, radius);
    for (const link of linksNotUp) this.#stateMark(link);
    for (const curve of chosen?.arcs?.flatMap((arc) => curvesOf(arc)) ?? []) {
      this.#ink.addCurve(curve, 6);
    }
    for (const { at } of visible) this.#ink.addDot(at, 8);
    const hubs = room < CROWDED ? visible.slice(0, HUBS) : [];
    const margin = 1 + 22 * (1 - room) ** 2;
    this.#names({ visible, hubs, featured: featuredNodes(chosen), obstacles, radius, margin });
    // In a crowd, a larger dot shows whose name it is.
    if (room >= CROWDED) return;
    for (const { node, strong } of this.labels) if (!strong) this.#dot(node, radius + 1.3);
  }

  #colour(name) {
    return this.#style.getPropertyValue(`--${name}`);
  }

  #graticule() {
    const [pen, camera] = [this.#pen, this.#camera];
    const step = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15].find(
      (degrees) => degrees * camera.scale > 70,
    ) ?? 30;
    const [topLeft, bottomRight] = [{ x: 0, y: 0 }, { x: camera.width, y: camera.height }].map((
      at,
    ) => camera.toMap(at));
    const latitudeAt = ({ y }) => Math.atan(Math.sinh(-y * DEGREE)) / DEGREE;
    pen.beginPath();
    for (let n = Math.ceil(topLeft.x / step); n * step < bottomRight.x; ++n) {
      const { x } = camera.toScreen({ x: n * step, y: 0 });
      pen.moveTo(x, 0);
      pen.lineTo(x, camera.height);
    }
    for (let n = Math.ceil(latitudeAt(bottomRight) / step); n * step < latitudeAt(topLeft); ++n) {
      const { y } = camera.toScreen({ x: 0, y: -Math.asinh(Math.tan(n * step * DEGREE)) / DEGREE });
      pen.moveTo(0, y);
      pen.lineTo(camera.width, y);
    }
    pen.strokeStyle = this.#colour("graticule");
    pen.lineWidth = 1;
    pen.stroke();
  }

  // Each direction has a lane where there is room; elsewhere one line shows the fuller of the two.
  // Fuller lanes are wider and lie on top, so colour is not the only sign.
  #links(measure, room) {
    const { width, height } = this.#camera;
    const widthOf = (level) => (1 + 0.9 * room) * (0.8 + 0.13 * level);
    const layers = LEVELS.map(() => new Path2D());
    const offScreen = ({ start, control, end }) =>
      [["x", width], ["y", height]].some(([axis, size]) =>
        Math.max(start[axis], control[axis], end[axis]) < 0 ||
        Math.min(start[axis], control[axis], end[axis]) > size
      );
    for (const link of links) {
      const middles = curvesOf(link.arcs[0]);
      if (middles.every(offScreen)) continue;
      for (const middle of middles) this.#ink.addCurve(middle, 1);
      const levels = link.arcs.map((arc) => levelOf(useOf(arc, measure).share));
      if (room < CROWDED || !middles[0].hasRoomForLanes) {
        for (const middle of middles) addCurve(layers[Math.max(...levels)], middle);
        continue;
      }
      levels.forEach((level, i) => {
        for (const curve of curvesOf(link.arcs[i], widthOf(level) / 2 + 0.5)) {
          addCurve(layers[level], curve);
          if (curve.length > 70) addBarb(layers[level], curve, 0.54, 1);
        }
      });
    }
    layers.forEach((layer, level) => {
      this.#pen.strokeStyle = this.#colour(`use-${level}`);
      this.#pen.lineWidth = widthOf(level);
      this.#pen.stroke(layer);
    });
  }

  #stroke(route, colour, width, { alpha = 1, aside = 0, arrows = false, dashes = [] }) {
    const shape = new Path2D();
    for (const curve of route.flatMap((arc) => curvesOf(arc, aside))) {
      addCurve(shape, curve);
      if (arrows && curve.length > 28) [1, -1].forEach((side) => addBarb(shape, curve, 0.55, side));
    }
    const pen = this.#pen;
    [pen.strokeStyle, pen.lineWidth, pen.globalAlpha] = [this.#colour(colour), width, alpha];
    pen.setLineDash(dashes);
    pen.stroke(shape);
    pen.setLineDash([]);
    pen.globalAlpha = 1;
  }

  #disc({ at }, radius, fill, rim, rimWidth) {
    const pen = this.#pen;
    pen.beginPath();
    pen.arc(at.x, at.y, radius, 0, 2 * Math.PI);
    [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = [
      this.#colour(fill),
      this.#colour(rim),
      rimWidth,
    ];
    pen.fill();
    pen.stroke();
  }

  #dot(node, radius) {
    const [fill, rim] = node.located ? ["text", "ground"] : ["ground", "text"];
    this.#disc(node, radius, fill, rim, Math.min(1.4, radius / 2.5));
  }

  // Round a site that is out of converters.
  #square({ at }, reach) {
    const pen = this.#pen;
    [pen.fillStyle, pen.strokeStyle] = [this.#colour("ground"), this.#colour("spent")];
    pen.lineWidth = 2;
    pen.beginPath();
    pen.rect(at.x - reach, at.y - reach, 2 * reach, 2 * reach);
    pen.fill();
    pen.stroke();
  }

  // A sign in the middle of a link: a cross if it is down, and a bar if it is draining. Its rim
  // is amber during a maintenance.
  #stateMark(link) {
    const pen = this.#pen;
    const down = link.state === "down";
    for (const at of curvesOf(link.arcs[0]).map((curve) => pointOn(curve, 0.5))) {
      if (link.maintenance) this.#disc({ at }, 11.5, "conversion", "ground", 1);
      this.#disc({ at }, 8, down ? "use-5" : "text", "ground", 1.5);
      this.#ink.addDot(at, 8);
      pen.beginPath();
      for (const dy of down ? [3, -3] : [0]) {
        pen.moveTo(at.x - 3, at.y - dy);
        pen.lineTo(at.x + 3, at.y + dy);
      }
      pen.lineWidth = 2;
      pen.stroke();
    }
  }

  #diamond({ at }, size) {
    const pen = this.#pen;
    pen.beginPath();
    for (const [dx, dy] of [[1, 0], [0, 1], [-1, 0], [0, -1]]) {
      pen.lineTo(at.x + size * dx, at.y + size * dy);
    }
    pen.closePath();
    [pen.fillStyle, pen.strokeStyle] = [this.#colour("conversion"), this.#colour("ground")];
    pen.lineWidth = 2;
    pen.fill();
    pen.stroke();
  }

  #highlight(item, radius) {
    if (item.kind === "link" || item.kind === "label") return;
    const ring = (node) => {
      this.#disc(node, radius + 4, "ground", "text", 2);
      this.#dot(node, radius);
    };
    if (item.kind === "node") return ring(item);
    if (item.kind === "circuit") this.#legs(item, radius);
    else this.#trace(item, radius);
    for (const home of homesOf(item)) this.#stroke(home.arcs, "text", 2, { dashes: [5, 6] });
    for (const node of nodesOf(item)) this.#dot(node, radius);
    [startOf(item), endOf(item)].forEach(ring);
    if (item.segments) { for (const node of conversionsOf(item)) this.#diamond(node, radius + 7); }
  }

  // Each leg is a ribbon, which is hollow if it carries no light.
  #legs({ legs, arcs }, radius) {
    const width = 5 + radius;
    const overlaps = new Set(arcs.map((arc) => arc.link)).size < arcs.length;
    legs.forEach(([leg], position) => {
      const aside = overlaps ? (position - 0.5) * width : 0;
      this.#stroke(leg.arcs, `path-${position}`, width, { aside });
      if (stateOf(leg) === "down") this.#stroke(leg.arcs, "ground", width - 3.5, { aside });
    });
  }

  // A waveband path is a wide ribbon. A lightpath is a beam within its ribbons, which are faint
  // where it does not ride them.
  #trace(item, radius) {
    const rides = item.segments ?? [{ path: item, arcs: item.arcs }];
    // A route that comes back over a link needs a lane each way.
    const aside = new Set(item.arcs.map((arc) => arc.link)).size < item.arcs.length ? 7 : 0;
    const ribbons = (routes, width, alpha) =>
      routes.forEach((route, i) => {
        this.#stroke(route.arcs, "ground", width, { aside });
        this.#stroke(route.arcs, `path-${i % PATH_COLOURS}`, width, { alpha, aside });
      });
    ribbons(rides.map((ride) => ride.path), 6 + radius, 0.33);
    ribbons(rides, 9 + radius, 0.72);
    const beam = item.kind === "lightpath" ? "text" : "ground";
    this.#stroke(item.arcs, beam, 2.2, { aside, arrows: true });
  }

  #names(options) {
    const pen = this.#pen;
    const fontOf = (strong) => `${strong ? "700 12px" : "11px"} system-ui, sans-serif`;
    const widthOf = (text, strong) => {
      const key = `${strong} ${text}`;
      if (!this.#textWidths.has(key)) {
        pen.font = fontOf(strong);
        this.#textWidths.set(key, pen.measureText(text).width);
      }
      return this.#textWidths.get(key);
    };
    this.labels = placeLabels({ ...options, screen: this.#camera, ink: this.#ink, widthOf });
    [pen.textBaseline, pen.strokeStyle, pen.lineWidth] = ["middle", this.#colour("ground"), 3.5];
    for (const { text, strong, x, y, height } of this.labels) {
      [pen.font, pen.fillStyle] = [fontOf(strong), this.#colour(strong ? "text" : "muted")];
      pen.strokeText(text, x, y + height / 2);
      pen.fillText(text, x, y + height / 2);
    }
  }
}

function addCurve(shape, { start, control, end }) {
  shape.moveTo(start.x, start.y);
  shape.quadraticCurveTo(control.x, control.y, end.x, end.y);
}

// Half an arrowhead at `t` along a curve, on its right (`side` = 1) or left (-1).
function addBarb(shape, curve, t, side) {
  const [tip, { x, y }] = [pointOn(curve, t), curve.right];
  shape.moveTo(tip.x, tip.y);
  shape.lineTo(tip.x - 5 * y + 3.5 * side * x, tip.y + 5 * x + 3.5 * side * y);
}

// The nodes that must be named while `item` is chosen, most needed first.
function featuredNodes(item) {
  if (!item || item.kind === "label") return new Set();
  if (item.kind === "node") return new Set([item]);
  const conversions = item.segments ? conversionsOf(item) : [];
  return new Set([startOf(item), endOf(item), ...conversions, ...nodesOf(item)]);
}
