// What a page does without asking Python: the drawer, popups, enlarged plots, hints, the clipboard, and arrow keys.

const fieldOf = (slider) => slider.previousElementSibling.querySelector("input")

function addComforts(root) {
  const closePopups = (except) => root.querySelectorAll(".popup[open]").forEach((popup) => popup === except || (popup.open = false))

  root.addEventListener("click", ({ target }) => {
    closePopups(target.closest(".menu, .question button") ? null : target.closest(".popup"))
    if (target.closest("button[data-drawer]")) {
      root.dataset.drawer = root.querySelector("aside").offsetWidth ? "closed" : "open"
    }
    if (target.matches(".shade")) delete root.dataset.drawer
    if (target.matches(".enlarge")) target.parentNode.toggleAttribute("data-enlarged")
    if (target.dataset.copy) copy(target.dataset.copy, target)
  })

  root.addEventListener("keydown", (event) => {
    const { target, key } = event
    // Jupyter would take a plain key as a command of its own.
    if (!event.ctrlKey && !event.metaKey) event.stopPropagation()
    if (key === "Escape") {
      target.closest(".popup")?.querySelector("summary").focus()
      closePopups()
      root.querySelector("[data-enlarged]")?.removeAttribute("data-enlarged")
    }
    const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -1, ArrowDown: 1 }[key]
    if (step && target.matches("[role=tab], [role=menuitem]")) {
      const siblings = [...target.parentNode.children]
      siblings.at((siblings.indexOf(target) + step) % siblings.length).focus()
      event.preventDefault()
    }
    // An arrow would choose the next entry of a closed menu at once.
    if (step && target.matches("select[data-menu]") && target.showPicker) {
      event.preventDefault()
      target.showPicker()
    }
  })

  // A slider's field shows its value while it is dragged.
  root.addEventListener("input", ({ target }) => {
    if (target.matches("[type=range]")) fieldOf(target).value = target.value + (target.dataset.suffix ?? "")
  })

  addHints(root)
}

const HINT_AFTER_MILLISECONDS = 1200

function addHints(root) {
  const tip = Object.assign(document.createElement("div"), { className: "tip", popover: "manual" })
  let timer
  const hide = () => (clearTimeout(timer), tip.remove())
  const show = (help) => {
    const { left, top } = help.getBoundingClientRect()
    tip.textContent = help.dataset.help
    root.after(tip)
    tip.showPopover?.()
    tip.style.left = `${Math.max(4, Math.min(left - 20, innerWidth - tip.offsetWidth - 4))}px`
    tip.style.top = `${Math.max(0, top - tip.offsetHeight - 4)}px`
  }
  root.addEventListener("pointerover", ({ target }) => target.dataset.help ? show(target) : hide())
  root.addEventListener("keyup", ({ target, key }) => {
    const help = target.closest(".field")?.querySelector(".help")
    if (key === "Tab" && help) timer = setTimeout(() => help.isConnected && show(help), HINT_AFTER_MILLISECONDS)
  })
  for (const kind of ["keydown", "scroll", "change"]) root.addEventListener(kind, hide, true)
  root.addEventListener("pointerleave", ({ pointerType }) => pointerType === "mouse" && hide())
}

function copy(text, button) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text)
  // A page that is served over plain HTTP to another machine has no clipboard object.
  const area = Object.assign(document.createElement("textarea"), { value: text })
  button.after(area)
  area.select()
  document.execCommand("copy")
  area.remove()
  button.focus()
}

function download({ name, content }) {
  const href = URL.createObjectURL(new Blob([content]))
  Object.assign(document.createElement("a"), { download: name, href }).click()
}
