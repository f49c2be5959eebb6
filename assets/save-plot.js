const PRINT_SCALE = 4
const view = Bokeh.index.find_one(plot)
const svg = new Blob([view.export("svg").ctx.get_serialized_svg(true)], { type: "image/svg+xml" })

function save(blob) {
  const name = `${plot.name}.${kind.toLowerCase()}`
  Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(blob) }).click()
}

if (kind === "SVG") {
  save(svg)
} else {
  const image = new Image()
  image.onload = () => {
    const canvas = Object.assign(document.createElement("canvas"), { width: image.width * PRINT_SCALE, height: image.height * PRINT_SCALE })
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height)
    canvas.toBlob(save)
  }
  image.src = URL.createObjectURL(svg)
}
