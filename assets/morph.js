// Make a page equal to a fresh one by changing only what differs, so that focus, scrolling and typing survive.

// What the visitor has opened or enlarged, of which Python knows nothing.
const KEPT = ["open", "data-enlarged"]

// `isHeld` tells which controls hold something that Python has not seen yet.
function morphPage(root, fresh, isHeld) {
  const controls = () => [...root.querySelectorAll("input:not([type=file]), select, textarea")]
  const held = new Map(controls().filter(isHeld).map((control) => [control, control[propertyOf(control)]]))
  morphChildren(root, fresh)
  for (const control of controls()) {
    const property = propertyOf(control), wanted = held.get(control) ?? writtenValue(control)
    if (control[property] !== wanted) control[property] = wanted
  }
}

const propertyOf = (control) => control.type === "checkbox" ? "checked" : "value"

function writtenValue(control) {
  if (control.type === "checkbox") return control.defaultChecked
  return control.defaultValue ?? (control.querySelector("[selected]") ?? control.options[0])?.value ?? ""
}

function keyOf(node) {
  const names = node.attributes ?? {}
  return `${node.nodeName} ${(names["data-key"] ?? names.name)?.value ?? node.classList?.[0]}`
}

function morphChildren(old, fresh) {
  const unused = [...old.childNodes], keys = unused.map(keyOf)
  const pairs = [...fresh.childNodes].map((child) => {
    const position = keys.indexOf(keyOf(child))
    if (position < 0) return [null, child]
    keys.splice(position, 1)
    return [unused.splice(position, 1)[0], child]
  })
  for (const node of unused) node.remove()
  pairs.forEach(([kept, child], position) => {
    if (kept && !kept.isEqualNode(child)) morph(kept, child)
    const node = kept ?? child, present = old.childNodes[position]
    if (node !== present) old.insertBefore(node, present ?? null)
  })
}

function morph(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    old.nodeValue = fresh.nodeValue
    return
  }
  for (const name of old.getAttributeNames()) {
    if (!KEPT.includes(name) && !fresh.hasAttribute(name)) old.removeAttribute(name)
  }
  for (const { name, value } of fresh.attributes) {
    if (!KEPT.includes(name) && old.getAttribute(name) !== value) old.setAttribute(name, value)
  }
  if (!old.hasAttribute("data-figure")) morphChildren(old, fresh)
}
