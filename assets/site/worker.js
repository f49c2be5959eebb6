// A worker with a Python of its own. Its first message brings the bundles, and names a module of explorer/site/.
// That module's `main` gives the function which takes the later messages.

// Pyodide's files come from memory, so nothing depends on the types that a host gives them.
async function startPython({ runtime, ...others }) {
  const files = await unpacked(runtime)
  const contents = Object.values(others).map(unpacked)
  const address = (name, type) => URL.createObjectURL(new Blob([files.get(name)], { type }))
  const [loader, module] = await Promise.all(["pyodide.mjs", "pyodide.asm.mjs"].map((name) => import(address(name, "text/javascript"))))
  const pyodide = await loader.loadPyodide({
    createPyodideModule: module.default,
    indexURL: `${address("pyodide.asm.wasm", "application/wasm")}#`,  // the file's name, which it appends, is so ignored
    stdLibURL: address("python_stdlib.zip"),
    lockFileContents: new TextDecoder().decode(files.get("pyodide-lock.json")),
    // The build's bytecode has no docstrings, so a module that is compiled here must not expect any.
    env: { PYTHONDONTWRITEBYTECODE: "1", PYTHONOPTIMIZE: "2" },
  })
  for (const content of contents) {
    for (const [name, bytes] of await content) {
      const path = `/bundles/${name}`
      pyodide.FS.mkdirTree(path.slice(0, path.lastIndexOf("/")))
      pyodide.FS.writeFile(path, bytes, { canOwn: true })
    }
  }
  pyodide.pyimport("sys").path.append("/bundles")
  return pyodide
}

const awaitedWorkers = new Map()

// Asks the window for a worker that runs jobs, and gives it as explorer/site/workers.py wants it once it is ready.
async function startWorker() {
  const name = Math.random(), stop = () => postMessage({ kind: "stop worker", name })
  postMessage({ kind: "start worker", name })
  const port = await new Promise((done) => awaitedWorkers.set(name, done))
  awaitedWorkers.delete(name)
  const reply = () => new Promise((done, failed) => {
    port.onmessage = ({ data }) => data.kind === "failed" ? failed(new Error(data.reason)) : done(data.outcome)
  })
  await reply().catch((error) => { stop(); throw error })
  return { stop, run: (call) => (port.postMessage(call.toJs()), reply()) }
}

const theWindow = {
  startWorker,
  show: (json) => postMessage({ kind: "document", json }),
  patch: (patch, buffers) => postMessage({ kind: "patch", patch, buffers }),
}

// The page's worker talks with the window. A worker for jobs has a `port`, which leads to the page's worker.
async function run({ bundles, module, link, port = self }) {
  const fail = (error) => port.postMessage({ kind: "failed", reason: String(error) })
  let receive
  const take = ({ data }) => {
    if (data.kind === "worker") return awaitedWorkers.get(data.name)(data.port)
    try {
      const outcome = receive(data.patch ?? data)
      if (outcome) port.postMessage({ kind: "outcome", outcome: outcome.toJs() })
      outcome?.destroy()
    } catch (error) {
      fail(error)
    }
  }
  port.onmessage = take
  try {
    const pyodide = await startPython(bundles)
    postMessage({ kind: "runtime started" })
    // What is made while starting stays for good, so the collector need never look at it.
    const gc = pyodide.pyimport("gc")
    gc.disable()
    receive = await pyodide.pyimport(module).main(theWindow, link)
    gc.freeze()
    gc.enable()
    port.postMessage({ kind: "ready" })
  } catch (error) {
    fail(error)
  }
}

addEventListener("message", ({ data }) => run(data), { once: true })
