// The address holds the state. Each thing that the visitor does is one step of the browser's history.

// These bring no step of their own: a whole play is undone at once.
const NO_STEP = ["address", "upload again", "step"]
// A change of address keeps the browser busy for some 10 ms, so the plots are painted first.
const PAINT_MILLISECONDS = 50

class Address {
  startsStep = false
  due = null

  constructor(outbox) {
    this.outbox = outbox
    addEventListener("popstate", () => {
      this.due = null
      outbox.set("address", new URLSearchParams(location.search).get("state") ?? "")
    })
  }

  // `answered` is the message that this page is the first to answer, or null.
  follow(query, answered) {
    this.write()
    if (answered) this.startsStep = !NO_STEP.includes(answered.name)
    // After Back, the pages that were on their way still show the state that was left.
    if (!query || location.search === `?${query}` || this.outbox.holds("address")) return
    this.due = query
    setTimeout(() => this.write(), PAINT_MILLISECONDS)
  }

  write() {
    if (!this.due) return
    try {
      history[this.startsStep ? "pushState" : "replaceState"](null, "", `?${this.due}`)
      this.startsStep = false
    } catch {
      // Safari limits how often the address may change. The next change catches up.
    }
    this.due = null
  }
}
