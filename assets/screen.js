// The browser's half of explorer/screen.py. It follows the scripts that it uses in one module: see explorer/files.py.

// The mark lasts until the next drawing. Of a group of buttons, only the last that was pressed has it.
function markAsWaiting(control) {
  control.closest(".segments, .tabs")?.querySelector("[data-waiting]")?.removeAttribute("data-waiting")
  control.setAttribute("data-waiting", "")
}

class Screen {
  outbox = new Outbox()
  kept = new KeptData(this.outbox)
  typedInto = new Set()
  figures = new Map()

  // `ownsAddress` is false in a notebook or a Panel app, whose address is not the explorer's.
  constructor(root, { ownsAddress }) {
    this.root = root
    this.address = ownsAddress ? new Address(this.outbox, root.dataset.opening) : null
    addComforts(root)
    root.addEventListener("input", ({ target, inputType }) => {
      this.typedInto.add(target)
      if (target.matches("[type=range]")) this.typedInto.add(fieldOf(target))
      if (inputType === "insertFromPaste" && target.matches("textarea")) this.commit(target)
    })
    // In a closed menu, each key of a name chooses another entry. So a typed name waits for Enter, or for leaving.
    root.addEventListener("keydown", (event) => {
      const { target, key } = event
      if (!target.matches("select[data-menu]")) return
      if (key.length === 1 && (key !== " " || this.spelling)) this.spelling = target
      if (key === "Escape" && this.spelling) target.value = ""
      if (["Enter", "Escape"].includes(key) && this.spelling) {
        event.preventDefault()
        this.commit(target)
      }
    })
    root.addEventListener("pointerdown", () => (this.spelling = null))
    root.addEventListener("change", ({ target }) => target === this.spelling || this.commit(target))
    root.addEventListener("focusout", ({ target }) => this.typedInto.has(target) && this.commit(target))
    root.addEventListener("click", ({ target, detail }) => {
      const button = target.closest("button[name]")
      // The second click of a double click would land on the next method's ×.
      if (!button || (detail > 1 && button.matches(".remove"))) return
      markAsWaiting(button)
      this.outbox.press(button.name)
    })
    root.addEventListener("pick", ({ detail }) => this.outbox.set(`pick ${detail.figure}`, JSON.stringify(detail.picked)))
  }

  commit(control) {
    const { name, type, value } = control, limit = Number(control.dataset.limit)
    markAsWaiting(control)
    this.typedInto.delete(control)
    this.spelling = null
    if (type === "range") this.typedInto.delete(fieldOf(control))
    if (type === "file") {
      for (const file of control.files) this.outbox.upload(name, file.name, file, limit)
      control.value = ""  // so that the same file can be chosen again
    } else if (type === "textarea") {
      this.outbox.upload(name, "", new Blob([value]), limit)
    } else {
      this.outbox.set(name, type === "checkbox" ? control.checked : value)
    }
  }

  draw(html) {
    if (!html) return  // under `panel serve`, the page may arrive before its first painting
    const fresh = Object.assign(document.createElement("template"), { innerHTML: html }).content
    const told = { ...fresh.firstChild.dataset }
    const answered = this.outbox.acknowledge(Number(told.acknowledged))
    this.kept.follow(told, answered)
    this.outbox.sendNext()
    const tab = this.root.querySelector(".view")
    morphPage(this.root, fresh, (control) => this.typedInto.has(control) || this.outbox.holds(control.name))
    if (!tab?.isConnected) this.root.querySelector("main").scrollTop = 0
    if (told.plotted !== this.plotted) this.endZoom?.()
    this.plotted = told.plotted
    this.placeFigures()
    this.address?.follow(told.query, answered)
    this.keepPlaying()
  }

  keepPlaying() {
    const due = () => this.root.querySelector("[data-step]")
    if (!due() || this.stepTimer || this.outbox.holds("step")) return
    this.stepTimer = setTimeout(() => {
      this.stepTimer = null
      if (due()) this.outbox.press("step")
    }, Number(due().dataset.step))
  }

  placeFigures() {
    for (const place of this.root.querySelectorAll("[data-figure]")) {
      const figure = this.figures.get(place.dataset.figure)
      if (figure && figure.parentNode !== place) place.replaceChildren(figure)
    }
  }
}

export function render({ model, el, view }) {
  // Our own page has a place for the screen, where it outlives one document and goes on with the next.
  const served = document.getElementById("levin-explorer")
  const root = served ?? el.appendChild(Object.assign(document.createElement("div"), { className: "screen" }))
  const screen = (root.screen ??= new Screen(root, { ownsAddress: Boolean(served) }))
  const [html, figures, saved] = model.stage.elements

  let settling
  const resizes = new ResizeObserver(() => {
    clearTimeout(settling)
    settling = setTimeout(() => figures.elements.forEach((figure) => internals.refit(view.owner.find_one(figure.toolbar))), 200)
  })

  // Bokeh draws each figure on a hidden stage, and puts them all back there whenever one is added.
  el.appendChild(Object.assign(document.createElement("div"), { hidden: true })).append(model.get_child("stage"))
  const collectFigures = () => {
    screen.figures = new Map(figures.elements.map((figure) => [figure.name, view.owner.find_one(figure)?.el]))
    screen.placeFigures()
    for (const figure of screen.figures.values()) if (figure) resizes.observe(figure)
  }
  new MutationObserver(collectFigures).observe(view.owner.find_one(figures).shadow_el, { childList: true })

  screen.endZoom = () => figures.elements.filter(internals.isZoomed).forEach((figure) => view.owner.find_one(figure)?.reset())

  screen.outbox.close()
  screen.draw(html.content)
  screen.outbox.open(model.send_msg)
  screen.kept.connected()
  view.connect(html.properties.content.change, () => screen.draw(html.content))
  view.connect(saved.properties.content.change, () => download(JSON.parse(saved.content)))
}
