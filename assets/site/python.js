// The window's side of the static site's workers. worker.js is their side.

const ONLY_FOR_THE_PAGE = ["scripts", "page", "opening"]

// Workers for jobs are started here too, as a busy worker would keep one of its own waiting.
class Python {
  jobWorkers = new Map()

  constructor(script, bundles) {
    this.address = URL.createObjectURL(new Blob([script], { type: "text/javascript" }))
    this.bundles = bundles
  }

  start(bundles, order, ...ports) {
    const worker = new Worker(this.address, { type: "module" })
    worker.postMessage({ bundles, ...order }, ports)
    return worker
  }

  // Gives the worker, and the port on which it takes jobs.
  startForJobs() {
    const { port1, port2 } = new MessageChannel()
    const bundles = Object.fromEntries(Object.entries(this.bundles).filter(([name]) => !ONLY_FOR_THE_PAGE.includes(name)))
    return { worker: this.start(bundles, { module: "explorer.site.jobs", port: port1 }, port1), port: port2 }
  }

  // Gives the page's document, which then follows Python's. `prepared` resolves when BokehJS can take it.
  // If `workerWanted` resolves in time, a worker for jobs starts before the page's Python asks for one.
  startForPage(link, prepared, workerWanted) {
    const page = this.start(this.bundles, { module: "explorer.site.window", link })
    let early, document
    return new Promise((done, failed) => {
      const actions = {
        // The first worker for jobs imports less, so from here it is ready together with the page's.
        "runtime started": () => {
          workerWanted.then(() => { if (!document) early = this.startForJobs() })
          banner.show(STARTING, RUNTIME_STARTED)
        },
        "document": ({ json }) => (document = linkedDocument(json, page)),
        "patch": ({ patch, buffers }) => document.apply_json_patch(patch, buffers),
        "ready": () => done(document),
        "start worker": ({ name }) => {
          const { worker, port } = early ?? this.startForJobs()
          early = null
          this.jobWorkers.set(name, worker)
          page.postMessage({ kind: "worker", name, port }, [port])
        },
        "stop worker": ({ name }) => (this.jobWorkers.get(name).terminate(), this.jobWorkers.delete(name)),
        "failed": ({ reason }) => startAfresh(`Python has stopped in this browser: ${reason.trim().split("\n").at(-1)}`),
      }
      page.onmessage = ({ data }) => prepared.then(() => actions[data.kind]?.(data))
      page.onerror = ({ message }) => actions.failed({ reason: message ?? "it did not start." })
      prepared.catch(failed)
    })
  }
}

function linkedDocument(json, worker) {
  const linked = internals.documentFrom(JSON.parse(json))
  linked.on_change((event) => event.sync && worker.postMessage({ kind: "patch", patch: linked.create_json_patch([event]) }))
  return linked
}
