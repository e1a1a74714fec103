// Holds what is chosen, and wires the parts of the page together.

const byId = (id) => document.getElementById(id);
const canvas = byId("map");
const view = { chosen: null, hovered: null, measure: "wavelengths" };
const camera = new Camera([...nodes, ...cutAtEdges()], repaintSoon);
const painter = new Painter(canvas, camera);
let repaintRequest = 0;

function repaintSoon() {
  cancelAnimationFrame(repaintRequest);
  repaintRequest = requestAnimationFrame(() => {
    const obstacles = ["search", "zoom"].map((id) => grown(byId(id).getBoundingClientRect(), 4));
    painter.paint({ ...view, obstacles });
  });
}

function hover(item) {
  if (item === view.hovered) return;
  view.hovered = item;
  repaintSoon();
}

function hoverOnMap(point) {
  const [item, tip] = [point && itemAt(point), byId("tip")];
  hover(item);
  canvas.classList.toggle("pointing", Boolean(item));
  tip.hidden = !item;
  if (!item) return;
  tip.replaceChildren(tipFor(item, view.measure));
  const beside = (at, size, limit) =>
    `${at + 14 + size < limit ? at + 14 : Math.max(0, at - 14 - size)}px`;
  tip.style.left = "0";
  tip.style.top = beside(point.y, tip.offsetHeight, camera.height);
  tip.style.left = beside(point.x, tip.offsetWidth, camera.width);
}

function showPanel() {
  byId("panel").replaceChildren(panelFor(view.chosen, view.measure));
  byId("plain-keys").hidden = isRoute(view.chosen);
  const isCircuit = view.chosen?.kind === "circuit";
  byId("trace-keys").hidden = !isRoute(view.chosen) || isCircuit;
  byId("circuit-keys").hidden = !isCircuit;
  for (const key of document.querySelectorAll(".home-key")) {
    key.hidden = homesOf(view.chosen).length === 0;
  }
  repaintSoon();
}

function choose(item) {
  [view.chosen, view.hovered] = [item, null];
  showPanel();
  byId("panel").scrollTop = 0;
}

// What was clicked on the map is in view already, so only this moves the camera.
function followAddress() {
  const { kind, name, item } = readAddress(location.hash);
  if (item && item === view.chosen) return;
  choose(item);
  if (!item && byKind.has(kind)) byId("panel").prepend(missingNote(kind, name));
  if (!item) return;
  const shown = [...item.arcs ?? item.out, ...homesOf(item).flatMap((home) => home.arcs)];
  const places = shown.flatMap((arc) => arc.legs.flat());
  camera.reveal(places.length > 0 ? places : [item]);
}

function chooseInPlace(item) {
  if (item === view.chosen) return;
  choose(item);
  location.hash = item ? addressOf(item) : "";
}

function showHeadings() {
  const name = network.name || "Unnamed network";
  document.title = `${name} · Bandway map`;
  byId("title").textContent = name;
  byId("title").title = `Drawn by bandway ${network.version}`;
  byId("subtitle").append(
    element(
      "div",
      {},
      joined([
        plural(nodes.length, "node"),
        plural(links.length, "link"),
        "revision" in network && `revision ${formatted(network.revision)}`,
      ], " · "),
    ),
    element(
      "div",
      {},
      `${plural(network.wavelengths, "wavelength")} in bands of ${network.bandSize}`,
      network.midBandDrop && " · mid-band drop",
    ),
  );
  byId("scale").append(
    ...LEVELS.map((text, level) =>
      element("span", { style: `--colour: var(--use-${level})` }, text)
    ),
  );
  byId("unplaced-key").hidden = nodes.every((node) => node.located);
}

function attachControls() {
  const keys = new Map([
    ["+", () => camera.zoom(1.6)],
    ["=", () => camera.zoom(1.6)],
    ["-", () => camera.zoom(1 / 1.6)],
    ["0", () => camera.showAll()],
    ["/", () => byId("search").select()],
    ["Escape", () => chooseInPlace(null)],
    ["ArrowLeft", () => camera.pan(80, 0)],
    ["ArrowRight", () => camera.pan(-80, 0)],
    ["ArrowUp", () => camera.pan(0, 80)],
    ["ArrowDown", () => camera.pan(0, -80)],
  ]);
  addEventListener("keydown", (event) => {
    if (!keys.has(event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key.startsWith("Arrow") && event.target !== canvas) return;
    event.preventDefault();
    keys.get(event.key)();
  });
  for (const [id, key] of [["zoom-in", "+"], ["zoom-out", "-"], ["zoom-fit", "0"]]) {
    byId(id).addEventListener("click", keys.get(key));
  }
  byId("measures").addEventListener("change", (event) => {
    view.measure = event.target.value;
    showPanel();
  });
  for (const holder of [byId("panel"), byId("matches")]) {
    holder.addEventListener("mouseover", (event) => hover(event.target.closest("a")?.item ?? null));
    holder.addEventListener("mouseleave", () => hover(null));
  }
  attachGestures(canvas, camera, {
    onHover: hoverOnMap,
    onClick: (point) => chooseInPlace(itemAt(point)),
  });
  attachSearch(byId("search"), byId("matches"));
  addEventListener("hashchange", followAddress);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", repaintSoon);
}

spreadParallelLinks();
showHeadings();
attachControls();
showPanel();
const fitCanvas = () => camera.resize(canvas.clientWidth, canvas.clientHeight);
new ResizeObserver(fitCanvas).observe(canvas);
fitCanvas();
camera.showAll();
followAddress();
