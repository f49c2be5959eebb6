const PHONE_WIDTH = 600

export function render({ model }) {
  // Replacing, not pushing: a dragged slider would fill the history.
  const keepAddress = () => model.query && history.replaceState(null, "", `${location.pathname}?${model.query}`)
  const keepSize = () => { document.documentElement.style.setProperty("font-size", model.large ? "20px" : "15px", "important") }
  model.on("query", keepAddress)
  model.on("large", keepSize)
  keepAddress()
  keepSize()
  // Panel drops its answer to a message that comes before the page has loaded.
  const reportNarrow = () => setTimeout(Bokeh.documents[0]?.is_idle ? () => model.send_msg("narrow") : reportNarrow, 200)
  if (window.innerWidth < PHONE_WIDTH) reportNarrow()

  model.on("msg:custom", ({ name, content }) => {
    const link = Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(new Blob([content])) })
    link.click()
    setTimeout(() => URL.revokeObjectURL(link.href), 60000)
  })
}
