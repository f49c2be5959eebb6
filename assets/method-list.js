export function render({ model, el }) {
  function button(className, text, label, message) {
    const made = Object.assign(document.createElement("button"), { className, textContent: text, title: label })
    made.setAttribute("aria-label", label)
    made.onclick = () => model.send_msg(message)
    return made
  }

  function draw() {
    const buttons = () => [...el.querySelectorAll("button")]
    const focused = buttons().indexOf(el.getRootNode().activeElement)
    el.replaceChildren(...model.methods.map(([label, colour], index) => {
      const edit = button("edit", label, `Edit ${label}`, { edit: index })
      const swatch = Object.assign(document.createElement("span"), { className: "swatch" })
      swatch.style.background = colour
      edit.prepend(swatch)
      edit.setAttribute("aria-pressed", index === model.selected)
      const line = Object.assign(document.createElement("div"), { className: "method" })
      line.append(edit, button("remove", "×", `Remove ${label}`, { remove: index }))
      return line
    }))
    buttons()[focused]?.focus()
  }

  model.on("methods", draw)
  model.on("selected", draw)
  draw()
}
