// Starts the static site: it draws the opening view, downloads Python, and hands the page to the worker that runs it.

async function runScripts(bundle, names) {
  const files = await unpacked(bundle)
  await Promise.all(names.map((name) => new Promise((onload, onerror) => {
    const src = URL.createObjectURL(new Blob([files.get(name)], { type: "text/javascript" }))
    document.head.append(element("script", { src, async: false, onload, onerror }))
  })))
}

// Draws a document, and gives the function that takes it away.
async function show(shown) {
  const views = await Bokeh.embed.add_document_standalone(shown, document.getElementById("stage"))
  return () => (views.clear(), internals.forget(shown))
}

const reload = () => location.reload()

// The page's Python and the browser's compiler keep two cores busy, and a second Python holds them up. So there it
// starts early only if the page's is unlikely to manage alone: for a link, a heavy view, a formula or a file.
function workerWanted(screen, isLight) {
  return new Promise((wanted) => {
    if (navigator.hardwareConcurrency > 2 || !isLight) wanted()
    screen.addEventListener("click", ({ target }) => target.closest(".series .segments, .picker") && wanted())
  })
}

async function start() {
  const ticket = JSON.parse(ticketOf(document)), downloads = new Downloads(ticket.bundles)
  const link = location.search === `?${ticket.opening.query}` ? null : new URLSearchParams(location.search).get("state")
  const screen = document.getElementById("levin-explorer")
  screen.dataset.opening = ticket.opening.query
  screen.classList.add("starting")
  const wanted = workerWanted(screen, link === null && ticket.opening.is_light)
  // The scripts come first and alone, so that on a slow network too there is soon something to look at.
  const { scripts } = await downloads.get("scripts")
  // The build has drawn one view. A link to another must not show that one meanwhile.
  const drawn = runScripts(scripts, ticket.scripts)
    .then(() => link === null ? show(internals.documentFrom(JSON.parse(ticket.opening.document))) : null)
  // Until there is a page to take it, Back can only start again from the address that it leads to.
  if (link !== null) addEventListener("popstate", reload)
  const bundles = await downloads.get(...Object.keys(ticket.bundles))

  banner.show(STARTING, DOWNLOADED)
  const live = await new Python(ticket.worker, bundles).startForPage(link ?? undefined, drawn, wanted)
  banner.show(STARTING, PAGE_STARTED)
  const removeOpening = await drawn
  removeOpening?.()
  await show(live)
  removeEventListener("popstate", reload)
  screen.classList.remove("starting")
  banner.clear()
  await keepForOffline(ticket, bundles).catch((error) => console.info(`Not stored for offline use: ${error}`))
}

let incomplete = false
addEventListener("error", ({ target }) => { incomplete ||= target.matches?.("[rel=stylesheet]") }, true)
addEventListener("load", () => {
  if (location.protocol === "file:") startAfresh("A browser does not run this site from a file. Serve its folder, as with python -m http.server.")
  else if (incomplete) startAfresh("The download failed.")
  else start().catch((error) => startAfresh(`The explorer could not start in this browser: ${error.message}`))
})
