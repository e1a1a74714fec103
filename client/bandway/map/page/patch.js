// Makes a part of the page like a newly made one by changing only what differs. So the focus, the
// scroll position, selected text and a click that is under way all outlast an update.
//
// A child is matched with the next old one of its tag and key. It keeps its listeners, and takes
// over the new one's `item`.

const keyOf = (node) =>
  `${node.nodeName} ${node.getAttribute?.("data-key") ?? node.getAttribute?.("href") ?? ""}`;

function patchChildren(parent, wanted) {
  const spare = new Map();
  for (const child of [...parent.childNodes].reverse()) {
    const key = keyOf(child);
    if (!spare.has(key)) spare.set(key, []);
    spare.get(key).push(child);
  }
  const children = wanted.map((fresh) => patched(spare.get(keyOf(fresh))?.pop(), fresh));
  for (const child of all(spare).flat()) child.remove();

  // Moving an element takes its focus, so the others move round the one that has it.
  let next = parent.firstChild;
  for (const child of children) {
    if (child === next || child.contains(document.activeElement)) next = child.nextSibling;
    else parent.insertBefore(child, next);
  }
}

function patched(old, fresh) {
  if (!old) return fresh;
  if (old.nodeType === Node.TEXT_NODE) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return old;
  }
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) setAttribute(old, name, value);
  }
  old.item = fresh.item;
  patchChildren(old, [...fresh.childNodes]);
  return old;
}

// Takes what element() takes.
const show = (parent, ...children) =>
  patchChildren(parent, [...element("div", {}, children).childNodes]);
