// What the visitor has done, on its way to Python. A message stays here until the page that answers it has arrived,
// so a lost connection loses nothing.

// Small enough to pass a slow network between two of the connection's heartbeats.
const PART_BYTES = 128 * 1024

class Outbox {
  waiting = []
  number = 0
  unanswered = false

  close() {
    this.send = null
    this.unanswered = false
    // A new session starts from the last answered state, so it gets all that is waiting, from the beginning.
    // Those messages are `late`: the visitor has made each without seeing what came of the one before.
    for (const message of this.waiting) Object.assign(message, { offset: 0, late: true })
  }

  open(send) {
    this.send = send
    this.sendNext()
  }

  holds(name) {
    return this.waiting.some((message) => message.name === name)
  }

  press(name) {
    this.add({ name, value: "" })
  }

  // Of the values that a control passes through while the network is slow, only the last is sent.
  set(name, value) {
    if (this.waiting.length > 1 && this.waiting.at(-1).name === name) this.waiting.pop()
    this.add({ name, value })
  }

  upload(name, file, blob, limit) {
    this.add({ name, file, offset: 0, bytes: blob.size > limit ? null : blob.arrayBuffer().catch(() => new ArrayBuffer(0)) })
  }

  add(message) {
    this.waiting.push(message)
    this.sendNext()
  }

  // Ahead of all that has not begun to leave.
  addFirst(message) {
    this.waiting.splice(this.unanswered || this.waiting[0]?.offset ? 1 : 0, 0, message)
  }

  // Returns the message that has now been answered, if there is one. The next one waits for `sendNext`.
  acknowledge(number) {
    if (!this.unanswered || number !== this.number) return null
    this.unanswered = false
    const [message] = this.waiting
    message.offset += PART_BYTES
    if (!message.bytes || message.offset >= message.size) this.waiting.shift()
    return message
  }

  async sendNext() {
    const [message] = this.waiting
    if (!message || !this.send || this.unanswered) return
    this.unanswered = true
    const { name, value, file, offset, late = false } = message, send = this.send, head = { number: ++this.number, name, late }
    if (file === undefined) return send({ ...head, value })
    if (!message.bytes) return send({ ...head, file })
    const bytes = new Uint8Array(await message.bytes)
    message.size = bytes.length
    const part = btoa(Array.from(bytes.subarray(offset, offset + PART_BYTES), (byte) => String.fromCharCode(byte)).join(""))
    send({ ...head, file, offset, part, last: offset + PART_BYTES >= bytes.length })
  }
}
