// The panel's lists. They start short, grow on request, and stay put while someone aims at a row.

const LIST_STEP = 8;
const HOLD_MS = 1500;

// For each list in the panel, by title: how many entries it may show, and those that it `shows`.
const listStates = new Map();
// The title of the list in which the pointer is moving. That keeps its entries and their order, or
// a busy network would replace a row before it can be clicked.
let heldList = null;

const sectionAround = (node) => node.closest("#panel section[data-key]");

// The entry whose row has the focus, if that is in the list called `key`.
function focusedEntry(key, state) {
  const section = sectionAround(document.activeElement);
  if (section?.dataset.key !== key) return undefined;
  return state.shows[[...section.querySelectorAll(".row")].indexOf(document.activeElement)];
}

// Nothing, if there are no entries. A row with the focus stays for as long as its entry is one.
function list(title, entries, rowOf) {
  const heading = element("h3", {}, title);
  const key = heading.textContent;
  if (!listStates.has(key)) listStates.set(key, { length: LIST_STEP, shows: [] });
  const state = listStates.get(key);
  if (key !== heldList) {
    const focused = focusedEntry(key, state);
    state.shows = entries.slice(0, state.length);
    if (focused && entries.includes(focused, state.length)) state.shows.push(focused);
  }
  if (state.shows.length === 0) return null;
  const rest = entries.length - state.shows.length;
  return element(
    "section",
    { "data-key": key },
    heading,
    state.shows.map(rowOf),
    rest > 0 && element("button", { class: "more" }, `${formatted(rest)} more…`),
  );
}

function releaseList() {
  heldList = null;
}

// For when the panel is to show something else.
function forgetLists() {
  releaseList();
  listStates.clear();
}

function attachLists(panel, redraw) {
  let timer = 0;
  const hold = (key) => {
    const wasHeld = heldList !== null && heldList !== key;
    heldList = key;
    clearTimeout(timer);
    if (key !== null) timer = setTimeout(() => hold(null), HOLD_MS);
    if (wasHeld) redraw();
  };
  panel.addEventListener("pointermove", ({ target, movementX, movementY }) => {
    if (movementX || movementY) hold(sectionAround(target)?.dataset.key ?? null);
  });
  panel.addEventListener("click", ({ target }) => {
    if (!target.matches(".more")) return;
    listStates.get(sectionAround(target).dataset.key).length += 12 * LIST_STEP;
    releaseList();
    redraw();
  });
}
