export function render({ model, el }) {
  const input = Object.assign(document.createElement("input"), { type: "file", hidden: true })
  input.setAttribute("aria-label", `${model.label} input`)
  const button = Object.assign(document.createElement("button"), { className: "picker", textContent: model.label, title: model.help })

  function send(file) {
    if (!file) return
    if (file.size > model.limit) return model.send_msg({ name: file.name, content: null })
    const reader = new FileReader()
    reader.onload = () => model.send_msg({ name: file.name, content: reader.result.split("base64,")[1] ?? "" })
    reader.readAsDataURL(file)
  }

  button.onclick = () => input.click()
  button.ondragover = (event) => event.preventDefault()
  button.ondrop = (event) => { event.preventDefault(); send(event.dataTransfer.files[0]) }
  // Emptying the input lets the same file be chosen again after it has changed.
  input.onchange = () => { send(input.files[0]); input.value = "" }
  el.append(button, input)
}
