// The pieces that the panel, the search and the tooltip are made of. Every string becomes a text
// node or an attribute's value; nothing on this page is ever parsed as markup.

const LIST_STEP = 8;

function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  for (const child of children.flat(Infinity)) if (child) made.append(child);
  return made;
}

const formatted = (number) => number.toLocaleString("en", { maximumFractionDigits: 5 });
const plural = (count, noun) => `${formatted(count)} ${noun}${count === 1 ? "" : "s"}`;
const joined = (parts, between) =>
  parts.filter(Boolean).flatMap((part, i) => (i === 0 ? [part] : [between, part]));

// A name in right-to-left script must not turn the arrows around it.
const nameOf = (item) => element("bdi", {}, item.name);
const fromTo = (from, to) => [nameOf(from), "\u200e → ", nameOf(to)];
const note = (...parts) => element("p", { class: "muted" }, joined(parts, " · "));

// A link to `item`. Pointing at it shows the item on the map.
function anchor(item, attributes = {}, content = nameOf(item)) {
  return Object.assign(element("a", { href: addressOf(item), ...attributes }, content), { item });
}

function row(item, title, detail, gauge = null) {
  return anchor(item, { class: "row", title: item.name }, [
    element("span", {}, title),
    gauge,
    element("span", { class: "muted" }, detail),
  ]);
}

function bar(share) {
  const style = `--share: ${100 * share}%; --colour: var(--use-${levelOf(share)})`;
  return element("span", { class: "bar" }, element("i", { style }));
}

function tiles(figures) {
  return element(
    "div",
    { class: "tiles" },
    Object.entries(figures).map(([name, value]) =>
      element("div", {}, element("b", {}, formatted(value)), name)
    ),
  );
}

// A titled list that starts short and grows on request. Nothing, if there are no items.
function list(title, items, rowOf) {
  if (items.length === 0) return null;
  const more = element("button", { class: "more" });
  const section = element("section", {}, element("h3", {}, title), more);
  let shown = 0;
  const show = (count) => {
    more.before(...items.slice(shown, shown + count).map(rowOf));
    shown += count;
    more.textContent = `${formatted(items.length - shown)} more…`;
    if (shown >= items.length) more.remove();
  };
  more.addEventListener("click", () => show(12 * LIST_STEP));
  show(LIST_STEP);
  return section;
}
