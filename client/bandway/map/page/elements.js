// The pieces that the panel, the search and the tooltip are made of. Every string becomes a text
// node or an attribute's value; nothing on this page is ever parsed as markup.

const byId = (id) => document.getElementById(id);

// A served page may have no style in attributes, but may set it through the object.
function setAttribute(target, name, value) {
  if (name === "style") target.style.cssText = value;
  else target.setAttribute(name, value);
}

function filled(made, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) setAttribute(made, name, value);
  for (const child of children.flat(Infinity)) if (child) made.append(child);
  return made;
}

const element = (tag, attributes, ...children) =>
  filled(document.createElement(tag), attributes, children);

const formatted = new Intl.NumberFormat("en", { maximumFractionDigits: 5 }).format;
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
  return anchor(item, { class: item.gone ? "row gone" : "row", title: item.name }, [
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
