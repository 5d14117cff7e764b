// Loads the verifier, shuts the page off from the network, and keeps one question under way at a time.

/** @import { Question, Told } from "./types.d.ts" */

/** A second policy can only take away. This one leaves the code that is already in memory. */
const SEALED = "default-src 'none'; script-src 'wasm-unsafe-eval'; img-src data:; worker-src blob:";

/** @param {string} name */
async function download(name) {
  const response = await fetch(new URL(name, import.meta.url));
  if (!response.ok) throw new Error(`${name}: ${response.status}`);
  return response.arrayBuffer();
}

export class Verifier {
  #module;
  #script;
  /** A worker that has nothing to do. @type {Worker | undefined} */
  #idle;
  /** @type {Worker | undefined} */
  #busy;

  /** Makes the page's last requests. It takes bytes, so the types that the host gives them do not matter. */
  static async load() {
    const [code, script] = await Promise.all([download("verifier.wasm"), download("worker.js")]);
    const policy = { httpEquiv: "Content-Security-Policy", content: SEALED };
    document.head.append(Object.assign(document.createElement("meta"), policy));
    // A worker from a blob inherits the page's policies. One from the host would have only what its headers say.
    const blob = new Blob([script], { type: "text/javascript" });
    return new Verifier(await WebAssembly.compile(code), URL.createObjectURL(blob));
  }

  /**
   * @param {WebAssembly.Module} module
   * @param {string} script
   */
  constructor(module, script) {
    this.#module = module;
    this.#script = script;
  }

  /** Ends the question that is under way, of which nothing more is heard. */
  cancel() {
    this.#busy?.terminate();
    this.#busy = undefined;
  }

  /**
   * The last that `listen` hears is `answer`, or else `stopped`.
   * @param {Question} question
   * @param {(told: Told) => void} listen
   */
  ask(question, listen) {
    this.cancel();
    const worker = this.#idle ?? new Worker(this.#script);
    [this.#idle, this.#busy] = [undefined, worker];
    /** @param {Told} told */
    const hear = (told) => {
      if (this.#busy !== worker) return;
      if (told.event === "answer") [this.#idle, this.#busy] = [worker, undefined];
      if (told.event === "stopped") this.cancel();
      listen(told);
    };
    worker.onmessage = ({ data }) => hear(data);
    worker.onerror = worker.onmessageerror = () => hear({ event: "stopped" });
    worker.postMessage({ module: this.#module, question });
  }
}
