// The address holds the state. Each thing that the visitor does is one step of the browser's history.

// These bring no step of their own: a whole play is undone at once.
const NO_STEP = ["address", "upload again", "step"]

class Address {
  startsStep = false

  constructor(outbox) {
    this.outbox = outbox
    addEventListener("popstate", () => outbox.set("address", new URLSearchParams(location.search).get("state") ?? ""))
  }

  // `answered` is the message that this page is the first to answer, or null.
  follow(query, answered) {
    if (answered) this.startsStep = !NO_STEP.includes(answered.name)
    // After Back, the pages that were on their way still show the state that was left.
    if (!query || location.search === `?${query}` || this.outbox.holds("address")) return
    try {
      history[this.startsStep ? "pushState" : "replaceState"](null, "", `?${query}`)
      this.startsStep = false
    } catch {
      // Safari limits how often the address may change. The next change catches up.
    }
  }
}
