// The visitor's data sets, kept in the browser under the keys that Python gives them. explorer/controls/kept.py is the
// other half. Each has a content, which is the upload or the link that brought it, and a record of how it is read.

const STORE = "data sets"
const RECORDS = () => IDBKeyRange.bound("record ", "record!")

// IndexedDB. What that refuses, as in some private windows or on a full disk, is kept for as long as the page lives.
class Shelf {
  inMemory = new Map()

  async request(mode, make) {
    this.database ??= new Promise((done, failed) => {
      const opening = indexedDB.open("levin-explorer", 1)
      opening.onupgradeneeded = () => opening.result.createObjectStore(STORE)
      opening.onsuccess = () => done(opening.result)
      opening.onerror = failed
    })
    const transaction = (await this.database).transaction(STORE, mode), request = make(transaction.objectStore(STORE))
    await new Promise((done, failed) => Object.assign(transaction, { oncomplete: done, onabort: failed }))
    return request.result
  }

  async get(name) {
    return this.inMemory.get(name) ?? this.request("readonly", (store) => store.get(name)).catch(() => undefined)
  }

  put(name, value) {
    return this.request("readwrite", (store) => store.put(value, name)).then(() => this.inMemory.delete(name), () => this.inMemory.set(name, value))
  }

  async records() {
    const lasting = await this.request("readonly", (store) => store.getAll(RECORDS())).catch(() => [])
    return [...lasting, ...[...this.inMemory.values()].filter((value) => value.fields)]
  }

  clear() {
    this.inMemory.clear()
    return this.request("readwrite", (store) => store.clear()).catch(() => {})
  }
}

class KeptData {
  shelf = new Shelf()
  work = Promise.resolve()

  constructor(outbox) {
    this.outbox = outbox
    // Another tab may have added data, or cleared them.
    addEventListener("focus", () => this.next(() => this.list()))
  }

  // A new session knows of none.
  connected() {
    this.listed = JSON.stringify({ records: [], lasting: true })
    this.next(() => this.list())
  }

  // Takes the page's data attributes, and the message that the page is the first to answer.
  follow({ set, inLink, uploaded, wanted, query }, answered) {
    // A link or Back shows how data were once read. Only what the visitor then does changes how they are kept.
    if (answered && !["kept", "data again"].includes(answered.name)) this.isVisitorsOwn = answered.name !== "address"
    const isVisitorsOwn = this.isVisitorsOwn
    if (answered?.name === "clear kept") this.next(() => this.shelf.clear().then(() => this.list()))
    if (uploaded && answered?.bytes) this.next(async () => this.shelf.put(`content ${uploaded}`, await answered.bytes))
    if (set && set !== this.set) this.next(() => this.keep(JSON.parse(set), inLink === undefined ? null : query, isVisitorsOwn))
    this.set = set
    if (wanted && !this.outbox.holds("data again")) {
      const bytes = this.next(async () => await this.shelf.get(`content ${wanted}`) ?? new ArrayBuffer(0))
      this.outbox.addFirst({ name: "data again", file: wanted, offset: 0, bytes })
    }
  }

  // One thing at a time, so that what is asked for has been written.
  next(step) {
    return (this.work = this.work.then(step, step))
  }

  async keep(record, link, isVisitorsOwn) {
    const key = record.fields.data_key, before = await this.shelf.get(`record ${key}`)
    if (link) await this.shelf.put(`content ${key}`, new TextEncoder().encode(link).buffer)
    if (before && !isVisitorsOwn && JSON.stringify(before.fields) !== JSON.stringify(record.fields)) return
    await this.shelf.put(`record ${key}`, { ...record, time: Date.now() })
    await this.list()
  }

  async list() {
    const records = (await this.shelf.records()).sort((a, b) => b.time - a.time).map(({ title, fields }) => ({ title, fields }))
    const listed = JSON.stringify({ records, lasting: this.shelf.inMemory.size === 0 })
    if (listed !== this.listed) this.outbox.set("kept", (this.listed = listed))
  }
}
