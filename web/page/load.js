// Downloads the verifier, shuts the page off from the network, and names the cause if it cannot start.

/** @import { Progress } from "./types.d.ts" */

import { Verifier } from "./verifier.js";

/** A second policy can only take away. This one leaves the code that is already in memory. */
const SEALED = "default-src 'none'; script-src 'wasm-unsafe-eval'; img-src data:; worker-src blob:";
/** A browser reports a breach of a policy a moment after the failure that it caused. */
const BREACH_MILLISECONDS = 250;

const ELSEWHERE = "use another copy of this page, or VeriDL's command-line program.";
const NOT_DOWNLOADED = `The verifier could not be downloaded. Reload the page. If that does not help, ${ELSEWHERE}`;
const DAMAGED = `This site's copy of the verifier is damaged, or this browser is too old for it. Try a newer browser, or ${ELSEWHERE}`;
const NO_WEBASSEMBLY =
  "This browser has WebAssembly switched off, and the verifier needs it. Use another browser, or VeriDL's command-line program.";

/** What the page was kept from doing, and what the host is to change, by the directive that forbids it. */
const FORBIDDEN = {
  "connect-src": ["download the verifier", "allow connect-src 'self'"],
  "script-src": ["run WebAssembly", "allow script-src 'wasm-unsafe-eval'"],
  "worker-src": ["start a worker", "allow worker-src blob:"],
  "require-trusted-types-for": ["start a worker", "drop require-trusted-types-for"],
};

/** The directives that have blocked something. @type {Set<string>} */
const breached = new Set();
document.addEventListener("securitypolicyviolation", ({ disposition, effectiveDirective }) => {
  if (disposition === "enforce") breached.add(effectiveDirective);
});

/**
 * Makes the page's last requests. It fails with an error whose message is for the user.
 * @param {(progress: Progress) => void} report
 */
export async function load(report) {
  if (!globalThis.WebAssembly) throw new Error(NO_WEBASSEMBLY);
  const downloads = Promise.all([download("verifier.wasm", report), download("worker.js")]);
  const [code, script] = await step(downloads, NOT_DOWNLOADED, ["connect-src"]);
  const policy = { httpEquiv: "Content-Security-Policy", content: SEALED };
  document.head.append(Object.assign(document.createElement("meta"), policy));
  report({ stage: "starting the verifier", done: 0, total: 0 });
  const module = await step(WebAssembly.compile(code), DAMAGED, ["script-src"]);
  // A worker from a blob inherits the page's policies. One from the host would have only what its headers say.
  const blob = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  return step(Verifier.start(module, blob), DAMAGED, ["worker-src", "require-trusted-types-for"]);
}

/**
 * If `work` fails, that is put down to one of `directives` if it blocked something, and else to `otherwise`.
 * @template T
 * @param {Promise<T>} work
 * @param {string} otherwise
 * @param {(keyof typeof FORBIDDEN)[]} directives
 */
async function step(work, otherwise, directives) {
  try {
    return await work;
  } catch (cause) {
    await new Promise((resume) => setTimeout(resume, BREACH_MILLISECONDS));
    const directive = directives.find((own) => breached.has(own));
    if (!directive) throw new Error(otherwise, { cause });
    const [action, change] = FORBIDDEN[directive];
    const why = `This site's content security policy does not let the page ${action}.`;
    throw new Error(`${why} Ask whoever hosts it to ${change} there, or ${ELSEWHERE}`, { cause });
  }
}

/**
 * It takes bytes, so the type that the host gives them does not matter.
 * @param {string} name
 * @param {(progress: Progress) => void} [report]
 */
async function download(name, report) {
  const { ok, status, headers, body } = await fetch(new URL(name, import.meta.url));
  if (!ok || !body) throw new Error(`${name}: ${status}`);
  // The length of a compressed answer is not that of the bytes that are counted.
  const total = headers.has("Content-Encoding") ? 0 : Number(headers.get("Content-Length"));
  /** @type {(bytes: number) => string} */
  const megabytes = (bytes) => (bytes / 1e6).toFixed(1);
  let done = 0;
  const counter = new TransformStream({
    transform(chunk, controller) {
      done += chunk.length;
      const amount = total ? `${megabytes(done)} of ${megabytes(total)}` : megabytes(done);
      report?.({ stage: `downloading the verifier: ${amount} MB`, done, total });
      controller.enqueue(chunk);
    },
  });
  return new Response(body.pipeThrough(counter)).arrayBuffer();
}
