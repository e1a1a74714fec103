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
  for (const item of [...byKind.values()].flat()) {
    if (item.members?.length === 1) continue; // Its lightpath stands for it.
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
  const update = () => {
    const asked = input.value.trim() !== "";
    const found = asked ? findItems(input.value) : [];
    rows = found.slice(0, MOST_MATCHES).map((item) =>
      row(item, isRoute(item) ? ends(item) : nameOf(item), KIND_NAMES[item.kind])
    );
    rows.forEach((match) => match.setAttribute("role", "option"));
    const rest = found.length - rows.length;
    matches.replaceChildren(...rows);
    if (found.length === 0) matches.append(note("Nothing by that name"));
    if (rest > 0) matches.append(note(`${formatted(rest)} more; add a word`));
    mark(0);
    open(asked);
  };

  input.addEventListener("input", update);
  input.addEventListener("focus", update);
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
}
