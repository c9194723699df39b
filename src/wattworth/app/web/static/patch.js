// Brings a page up to date in place, so that the focus, the caret and what is unfolded stay.

export function patchChildren(old, fresh) {
  const wanted = new Set([...fresh.children].map((node) => node.id));
  let next = old.firstChild;
  for (const node of [...fresh.childNodes]) {
    const twin = twinOf(node, next, wanted);
    if (!twin) {
      old.insertBefore(node, next);
      continue;
    }
    while (next !== twin) next = removed(next);
    next = twin.nextSibling;
    patch(twin, node);
  }
  while (next) next = removed(next);
}

function removed(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}

// A node without an id never takes one that lies beyond a node which is still wanted.
function twinOf(node, from, wanted) {
  for (let other = from; other; other = other.nextSibling) {
    if (other.nodeName === node.nodeName && (other.id || "") === (node.id || "")) return other;
    if (!node.id && (node.nodeType !== Node.ELEMENT_NODE || (other.id && wanted.has(other.id)))) return null;
  }
  return null;
}

function patch(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return;
  }
  if (old.hasAttribute("data-own")) return;
  const isTyping = old === document.activeElement && old.dataset.was === fresh.dataset.was && old.matches("input, textarea");
  const value = fresh.value;
  const kept = old.dataset.src ? ["src"] : old.matches("details") ? ["open"] : [];
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name) && !kept.includes(name)) old.removeAttribute(name);
  }
  for (const { name, value: given } of fresh.attributes) {
    if (old.getAttribute(name) !== given) old.setAttribute(name, given);
  }
  patchChildren(old, fresh);
  if (old.type === "checkbox") old.checked = fresh.checked;
  else if (old.matches("input:not([type=file]), select, textarea") && !isTyping) old.value = value;
}
