// Make an element equal to a fresh one by changing only what differs, so that focus, scrolling and typing survive.

const keyOf = (node) => node.nodeName + " " + (node.dataset?.key ?? node.getAttribute?.("name") ?? node.classList?.[0] ?? "")

// `isHeld` tells which controls hold something that Python has not seen yet.
function morph(old, fresh, isHeld) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue
    return
  }
  const { value, checked } = fresh
  const held = old.matches("input, select, textarea") && isHeld(old) ? { value: old.value, checked: old.checked } : null
  for (const name of old.getAttributeNames()) {
    if (name !== "open" && !fresh.hasAttribute(name)) old.removeAttribute(name)
  }
  for (const attribute of fresh.attributes) {
    if (old.getAttribute(attribute.name) !== attribute.value) old.setAttribute(attribute.name, attribute.value)
  }
  if (!old.hasAttribute("data-figure")) morphChildren(old, fresh, isHeld)
  if (old.matches("[type=checkbox]")) {
    old.checked = held ? held.checked : checked
  } else if (old.matches("input:not([type=file]), select, textarea") && old.value !== (held?.value ?? value)) {
    old.value = held?.value ?? value
  }
}

function morphChildren(old, fresh, isHeld) {
  const unused = [...old.childNodes]
  const pairs = [...fresh.childNodes].map((child) => {
    const key = keyOf(child), position = unused.findIndex((node) => keyOf(node) === key)
    return [position < 0 ? null : unused.splice(position, 1)[0], child]
  })
  for (const node of unused) node.remove()
  pairs.forEach(([kept, child], position) => {
    if (kept) morph(kept, child, isHeld)
    const node = kept ?? child, present = old.childNodes[position]
    if (node !== present) old.insertBefore(node, present ?? null)
  })
}
