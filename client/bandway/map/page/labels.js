// Chooses which nodes get their names on the map, and where, so that no name covers another.

const LABEL_HEIGHT = 14;
const LONGEST_LABEL = 26;
// Where a label may stand from its node: east, west, north, south, and the corners.
const LABEL_SIDES = [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [1, 1], [-1, -1], [-1, 1]];

// The boxes on the screen that are spoken for, filed under the squares of a grid that they touch.
class Occupancy {
  #squares = new Map();

  *#keys({ x, y, width, height }) {
    for (let column = x >> 6; column <= (x + width) >> 6; ++column) {
      for (let row = y >> 6; row <= (y + height) >> 6; ++row) yield column * 4096 + row;
    }
  }

  add(box, owner = null) {
    for (const key of this.#keys(box)) {
      if (!this.#squares.has(key)) this.#squares.set(key, []);
      this.#squares.get(key).push({ ...box, owner });
    }
  }

  // Whether `box` is clear of all but `owner`'s boxes.
  isFree(box, owner) {
    const overlaps = (other) =>
      other.owner !== owner &&
      box.x < other.x + other.width && other.x < box.x + box.width &&
      box.y < other.y + other.height && other.y < box.y + box.height;
    for (const key of this.#keys(box)) if (this.#squares.get(key)?.some(overlaps)) return false;
    return true;
  }
}

const grown = (box, by) => ({
  x: box.x - by,
  y: box.y - by,
  width: box.width + 2 * by,
  height: box.height + 2 * by,
});

function shortName({ name }) {
  const letters = [...name];
  return letters.length > LONGEST_LABEL ? `${letters.slice(0, LONGEST_LABEL - 1).join("")}…` : name;
}

// How much line lies on each small square of the screen, so that names can keep off the links.
class Ink {
  #columns;
  #amounts;

  constructor({ width, height }) {
    this.#columns = (width >> 2) + 1;
    this.#amounts = new Uint16Array(this.#columns * ((height >> 2) + 1));
  }

  addDot({ x, y }, amount) {
    const [column, row] = [x >> 2, y >> 2];
    if (column >= 0 && column < this.#columns) {
      this.#amounts[row * this.#columns + column] += amount;
    }
  }

  addCurve(curve, amount) {
    const steps = Math.min(Math.ceil(curve.length / 4), 500);
    for (let step = 0; step <= steps; ++step) this.addDot(pointOn(curve, step / steps), amount);
  }

  under({ x, y, width, height }) {
    let sum = 0;
    for (let row = y >> 2; row <= (y + height) >> 2; ++row) {
      for (let column = x >> 2; column <= (x + width) >> 2; ++column) {
        sum += this.#amounts[row * this.#columns + column];
      }
    }
    return sum;
  }
}

function labelBox(node, [dx, dy], width, distance) {
  const reach = dx !== 0 && dy !== 0 ? 0.6 * distance : distance;
  return {
    x: node.at.x + dx * reach + ((dx - 1) * width) / 2,
    y: node.at.y + dy * reach + ((dy - 1) * LABEL_HEIGHT) / 2,
    width,
    height: LABEL_HEIGHT,
  };
}

// Labels as many of the `visible` nodes as fit, in their order. The `featured` ones and then the
// `hubs` go first, and may cover the dots of the rest. No label covers a label, an obstacle, or the
// edge of the `screen`; of the places left, each takes the one with the least `ink`.
function placeLabels({ visible, featured, hubs, obstacles, screen, ink, radius, margin, widthOf }) {
  const taken = new Occupancy();
  obstacles.forEach((box) => taken.add(box));
  const onScreen = ({ x, y, width, height }) =>
    x >= 0 && y >= 0 && x + width <= screen.width && y + height <= screen.height;
  const waiting = new Set(visible);
  const labels = [];
  const place = (candidates, strong) => {
    const group = [...candidates].filter((node) => waiting.delete(node));
    // Other names keep farther from a dot than its own, so that it is plain whose is whose.
    for (const node of group) {
      taken.add(grown({ ...node.at, width: 0, height: 0 }, radius + 5), node);
    }
    for (const node of group) {
      const text = (node.shortName ??= shortName(node));
      const width = widthOf(text, strong);
      const free = LABEL_SIDES
        .map((side) => labelBox(node, side, width, radius + (strong ? 8 : 3)))
        .filter((box) => onScreen(box) && taken.isFree(box, node));
      const box = nearest(free, Infinity, (candidate) => ink.under(candidate));
      if (!box) continue;
      taken.add(grown(box, strong ? 2 : margin));
      labels.push({ node, text, strong, ...box });
    }
  };
  place(featured, true);
  place(hubs, false);
  place(visible, false);
  return labels;
}
