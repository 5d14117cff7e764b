// Runs the verifier away from the page's thread. src/abi.rs is the other side of these imports.

/** @import { Question, Told } from "./types.d.ts" */

/** A file is copied in parts, so that it is never held twice. */
const PART_BYTES = 1 << 24;
/** The least time between two reports of one stage. */
const REPORT_MILLISECONDS = 50;

/**
 * Each question gets an instance of its own, so that a trap leaves nothing behind and the memory is given back.
 * @param {WebAssembly.Module} module
 * @param {Question} question
 */
async function answer(module, { files, options }) {
  const described = files.map(({ file, ...rest }) => ({ ...rest, size: file.size }));
  const request = new TextEncoder().encode(JSON.stringify({ files: described, options }));
  let reported = 0;
  /** @type {Told | undefined} */
  let last;

  /** Addresses above 2 GB arrive as negative numbers. @type {(at: number, length: number) => Uint8Array} */
  const bytes = (at, length) => new Uint8Array(memory.buffer, at >>> 0, length >>> 0);
  const worker = {
    /** @type {(at: number, length: number) => void} */
    request: (at, length) => bytes(at, length).set(request),
    /** @type {(index: number, at: number, length: number) => boolean} */
    read: (index, at, length) => read(files[index]?.file, bytes(at, length)),
    /** @type {(at: number, length: number) => void} */
    tell(at, length) {
      /** @type {Told} */
      const told = JSON.parse(new TextDecoder().decode(bytes(at, length)));
      const isMinor = told.event === "progress" && told.done > 0;
      if (told.event === "answer") {
        last = told;
      } else if (!isMinor || performance.now() - reported >= REPORT_MILLISECONDS) {
        reported = performance.now();
        postMessage(told);
      }
    },
  };
  const { exports } = await WebAssembly.instantiate(module, { worker });
  const memory = /** @type {WebAssembly.Memory} */ (exports.memory);
  /** @type {(length: number) => void} */ (exports.run)(request.length);
  return last;
}

/**
 * Fills `to` from the start of a file, and says whether it could.
 * @param {File | undefined} file
 * @param {Uint8Array} to
 */
function read(file, to) {
  if (!file) return false;
  try {
    for (let at = 0; at < to.length; at += PART_BYTES) {
      const end = Math.min(at + PART_BYTES, to.length);
      const part = new FileReaderSync().readAsArrayBuffer(file.slice(at, end));
      if (part.byteLength !== end - at) return false;
      to.set(new Uint8Array(part), at);
    }
    return true;
  } catch {
    return false;
  }
}

/** @param {MessageEvent<{ module: WebAssembly.Module, question: Question }>} message */
self.onmessage = async ({ data }) => {
  // A trap means that the verifier ran out of memory, or panicked.
  const last = await answer(data.module, data.question).catch(console.error);
  postMessage(last ?? { event: "stopped" });
};
