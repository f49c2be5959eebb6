// Tells the page where a plot was clicked: at which row of its sources, or, if it names none, at which x and y.
const REACH_PIXELS = 24  // about a fingertip
const view = Bokeh.index.find_one(plot), { x_scale, y_scale } = view.frame
let picked = sources.length ? null : { x: cb_obj.x, y: cb_obj.y }, nearest = REACH_PIXELS

for (const { data } of sources) {
  data.x.forEach((x, i) => {
    const distance = Math.hypot(x_scale.compute(x) - cb_obj.sx, y_scale.compute(data.y[i]) - cb_obj.sy)
    if (distance < nearest) [nearest, picked] = [distance, { x, label: data.label[i], n: data.n?.[i], k: data.k?.[i] }]
  })
}
if (picked) view.el.dispatchEvent(new CustomEvent("pick", { bubbles: true, detail: { figure: plot.name, picked } }))
