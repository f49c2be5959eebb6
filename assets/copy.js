if (!field.value) {
  // The card is out of date.
} else if (navigator.clipboard) {
  navigator.clipboard.writeText(field.value)
} else {
  // A page served over plain HTTP to a room has no clipboard object.
  const area = Object.assign(document.createElement("textarea"), { value: field.value })
  document.body.append(area)
  area.select()
  document.execCommand("copy")
  area.remove()
}
