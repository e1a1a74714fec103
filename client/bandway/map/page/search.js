// The search box. It finds every item by name, and circuits and lightpaths by label and by their ends.

const MOST_MATCHES = 12;
const UNACCENTED = { "ł": "l", "ø": "o", "đ": "d", "ı": "i", "ß": "ss", "æ": "ae" };

// Without case or accents, so that "zurich" finds "Zürich".
const folded = (text) =>
  text.toLowerCase().normalize("NFD").replace(/\p{M}/gu, "")
    .replace(/[łøđıßæ]/g, (letter) => UNACCENTED[letter]);

// Items with every word of `query`: exact names first, then those that start with it, by kind.
function findItems(query) {
  const wanted = folded(query).trim();
  const words = wanted.split(/\s+/);
  const ranks = [[], [], []];
  for (const item of all(byKind).flatMap((itemsOf) => itemsOf())) {
    // Its only lightpath or circuit stands for it.
    if (item.members?.length === 1 || item.circuits?.size === 1) continue;
    item.folded ??= folded(
      "label" in item
        ? `${item.name}\n${item.label}\n${startOf(item).name}\n${endOf(item).name}\n`
        : `${item.name}\n`,
    );
    if (!words.every((word) => item.folded.includes(word))) continue;
    ranks[item.folded.startsWith(`${wanted}\n`) ? 0 : item.folded.startsWith(wanted) ? 1 : 2].push(
      item,
    );
  }
  return ranks.flat();
}

function matchRow(item) {
  const match = row(item, isRoute(item) ? ends(item) : nameOf(item), KIND_NAMES[item.kind]);
  match.setAttribute("role", "option");
  return match;
}

// Returns a function that brings the open list of matches up to date.
function attachSearch(input, matches) {
  let rows = [];
  let current = 0;
  const open = (isOpen) => {
    matches.hidden = !isOpen;
    input.setAttribute("aria-expanded", isOpen);
  };
  const mark = (position) => {
    current = (position + rows.length) % rows.length;
    rows.forEach((match, i) => match.setAttribute("aria-selected", i === current));
  };
  const update = (marked = null) => {
    const asked = input.value.trim() !== "";
    const found = asked ? findItems(input.value) : [];
    const rest = found.length - MOST_MATCHES;
    show(
      matches,
      found.slice(0, MOST_MATCHES).map(matchRow),
      found.length === 0 && note("Nothing by that name"),
      rest > 0 && note(`${formatted(rest)} more; add a word`),
    );
    rows = [...matches.querySelectorAll(".row")];
    mark(Math.max(0, rows.indexOf(marked)));
    open(asked);
  };

  input.addEventListener("input", () => update());
  input.addEventListener("focus", () => update());
  input.addEventListener("blur", () => open(false));
  input.addEventListener("keydown", (event) => {
    const action = {
      ArrowDown: () => mark(current + 1),
      ArrowUp: () => mark(current - 1),
      Enter: () => rows[current]?.click(),
      Escape: () => input.blur(),
    }[event.key];
    if (action) event.preventDefault();
    action?.();
    event.stopPropagation();
  });
  // The box keeps the focus until the click is complete, or the list would close under it.
  matches.addEventListener("mousedown", (event) => event.preventDefault());
  matches.addEventListener("click", () => input.blur());
  return () => matches.hidden || update(rows[current]);
}
