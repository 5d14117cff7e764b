// Runs the verifier in a worker, and keeps one question under way at a time.

/** @import { Question, Told } from "./types.d.ts" */

export class Verifier {
  #module;
  #script;
  /** A worker that has nothing to do. @type {Worker | undefined} */
  #idle;
  /** @type {Worker | undefined} */
  #busy;

  /**
   * Starts a first worker, so that one which cannot start is not taken for one that ran out of memory.
   * @param {WebAssembly.Module} module
   * @param {string} script
   */
  static async start(module, script) {
    const [verifier, worker] = [new Verifier(module, script), new Worker(script)];
    await new Promise((resolve, reject) => {
      worker.onmessage = resolve;
      worker.onerror = (event) => {
        event.preventDefault();
        reject(event);
      };
      worker.postMessage({ module, question: { files: [], options: {} } });
    });
    verifier.#idle = worker;
    return verifier;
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
