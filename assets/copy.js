function copy(text) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text)
  // A page that is served to a room over plain HTTP has no clipboard object.
  const area = Object.assign(document.createElement("textarea"), { value: text })
  document.body.append(area)
  area.select()
  document.execCommand("copy")
  area.remove()
}

export function render({ model }) {
  const button = Object.assign(document.createElement("button"), { className: "copy", title: "Copy the vouched digits." })
  const reset = () => Object.assign(button, { textContent: "Copy", disabled: !model.text })
  button.onclick = () => { copy(model.text); button.textContent = "Copied"; setTimeout(reset, 1500) }
  model.on("text", reset)
  return reset()
}
