// Holds what is chosen, and wires the parts of the page together.

const canvas = byId("map");
// `missing` is what the address asks for, if there is no such item. `pointer` is on the map.
const view = { chosen: null, missing: null, hovered: null, pointer: null, measure: "wavelengths" };
const camera = new Camera(repaintSoon);
let painter;
let repaintRequest = 0;

function repaintSoon() {
  cancelAnimationFrame(repaintRequest);
  repaintRequest = requestAnimationFrame(() => {
    const obstacles = ["search", "zoom", "notices"]
      .map((id) => grown(byId(id).getBoundingClientRect(), 4));
    const [chosen, hovered] = [view.chosen, view.hovered].map((item) => item?.gone ? null : item);
    painter.paint({ chosen, hovered, measure: view.measure, obstacles });
  });
}

function hover(item) {
  if (item === view.hovered) return;
  view.hovered = item;
  repaintSoon();
}

function hoverOnMap(point) {
  const [item, tip] = [point && itemAt(point), byId("tip")];
  view.pointer = point;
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
  const panel = byId("panel");
  const hadFocus = panel.contains(document.activeElement);
  show(panel, view.missing && missingNote(view.missing), panelFor(view.chosen, view.measure));
  // If what had the focus is gone, the keys still scroll the panel and go on from there.
  if (hadFocus && !panel.contains(document.activeElement)) panel.focus({ preventScroll: true });
  byId("spent-key").hidden = !nodes.some((node) => node.converters > 0);
  byId("plain-keys").hidden = isRoute(view.chosen);
  const isCircuit = view.chosen?.kind === "circuit";
  byId("trace-keys").hidden = !isRoute(view.chosen) || isCircuit;
  byId("circuit-keys").hidden = !isCircuit;
  for (const key of document.querySelectorAll(".home-key")) {
    key.hidden = homesOf(view.chosen).length === 0;
  }
}

function choose(item, missing = null) {
  Object.assign(view, { chosen: item, missing, hovered: null });
  forgetLists();
  showPanel();
  repaintSoon();
  byId("panel").scrollTop = 0;
}

// What was clicked on the map is in view already, so only this moves the camera.
function followAddress() {
  const wanted = readAddress(location.hash);
  const item = wanted && findItem(wanted);
  if (item && item === view.chosen) return;
  choose(item, item ? null : wanted);
  if (!item) return;
  const own = item.kind === "label" ? arcsOfLabel(item) : item.arcs ?? item.out;
  const shown = [...own, ...homesOf(item).flatMap((home) => home.arcs)];
  const places = shown.flatMap((arc) => arc.legs.flat());
  camera.reveal(places.length > 0 ? places : [item]);
}

function chooseInPlace(item) {
  if (item === view.chosen) return;
  choose(item);
  location.hash = item ? addressOf(item) : "";
}

const networkName = () => network.name || "Unnamed network";
const pageTitle = () => `${networkName()} · Bandway map`;

function showHeadings() {
  show(byId("title"), networkName());
  byId("title").title = `Drawn by bandway ${network.version}`;
  show(
    byId("subtitle"),
    element(
      "div",
      {},
      joined([
        plural(nodes.length, "node"),
        plural(links.length, "link"),
        revision !== undefined && `revision ${formatted(revision)}`,
      ], " · "),
    ),
    element(
      "div",
      {},
      `${plural(network.wavelengths, "wavelength")} in bands of ${network.bandSize}`,
      network.midBandDrop && " · mid-band drop",
    ),
  );
  byId("unplaced-key").hidden = nodes.every((node) => node.located);
}

function showScale() {
  const step = (text, level) => element("span", { style: `--colour: var(--use-${level})` }, text);
  show(byId("scale"), LEVELS.map(step));
}

function placeNetwork() {
  spreadParallelLinks();
  painter = new Painter(canvas, camera);
  camera.setPlaces([...nodes, ...cutAtEdges()]);
}

// Whether most nodes are where they were, so that the old view still means something.
function isSamePicture(oldNodes) {
  const placeOf = ({ name, x, y }) => `${x} ${y} ${name}`;
  const places = new Set(oldNodes.map(placeOf));
  return 2 * nodes.filter((node) => places.has(placeOf(node))).length >= oldNodes.length;
}

// After a new `network` every item is another object, and a label that went may come back.
function chooseAgain(isNewNetwork) {
  const wanted = view.chosen ?? view.missing;
  if (!wanted) return;
  if (isNewNetwork || view.missing || wanted.gone) {
    view.chosen = findItem(wanted) ?? (isNewNetwork ? null : view.chosen);
    view.missing = view.chosen ? null : wanted;
  }
}

// Takes a live map's news, and leaves the user where they are.
function takeNews(news) {
  const [oldNodes, oldName] = [nodes, view.chosen?.name];
  takeData(news);
  if (news.network) {
    view.hovered = null;
    releaseList();
    placeNetwork();
    if (!isSamePicture(oldNodes)) camera.showAll();
  }
  chooseAgain(Boolean(news.network));
  if (oldName && view.chosen && view.chosen.name !== oldName) {
    history.replaceState(null, "", addressOf(view.chosen));
  }
}

function redraw() {
  showHeadings();
  showPanel();
  refreshMatches();
  if (view.pointer) hoverOnMap(view.pointer);
  repaintSoon();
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
    repaintSoon();
  });
  for (const holder of [byId("panel"), byId("matches")]) {
    holder.addEventListener("mouseover", (event) => hover(event.target.closest("a")?.item ?? null));
    holder.addEventListener("mouseleave", () => hover(null));
  }
  attachGestures(canvas, camera, {
    onHover: hoverOnMap,
    onClick: (point) => chooseInPlace(itemAt(point)),
  });
  attachLists(byId("panel"), showPanel);
  addEventListener("hashchange", followAddress);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", repaintSoon);
}

// Returns what a served page has in addition. The text of the data is not kept.
function takeFirstData() {
  const holder = byId("data");
  const data = JSON.parse(holder.textContent);
  holder.remove();
  takeData(data);
  return data.live;
}

const live = takeFirstData();
const refreshMatches = attachSearch(byId("search"), byId("matches"));
document.title = pageTitle();
placeNetwork();
showHeadings();
showScale();
attachControls();
showPanel();
if (live) new LiveFeed(live, { take: takeNews, draw: redraw });
const fitCanvas = () => camera.resize(canvas.clientWidth, canvas.clientHeight);
new ResizeObserver(fitCanvas).observe(canvas);
fitCanvas();
camera.showAll();
followAddress();
