// Serves web/dist on this machine and drives it in Chromium, for the tests, the benchmark and `web/verify`.

import { existsSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { chromium } from "playwright-core";

export const DIST = join(import.meta.dirname, "../dist");

/** The least that a browser insists on. WebAssembly gets a wrong type, as it does from many hosts. */
const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };

/**
 * Serves the page from a subfolder, and lists every request in `requests`. `swap` replaces files by name, `policy` is
 * the host's own content security policy, and all past a file's first megabyte waits for `hold`.
 */
export async function serve({ swap = {}, policy, hold } = {}) {
  const names = await readdir(DIST);
  const requests = [];
  const server = createServer(async (request, response) => {
    requests.push(request.url);
    const name = request.url.replace(/^\/site\//, "") || "index.html";
    if (!names.includes(name) || swap[name] === null) return response.writeHead(404).end();
    const content = Buffer.from(swap[name] ?? (await readFile(join(DIST, name))));
    if (policy) response.setHeader("Content-Security-Policy", policy);
    response.writeHead(200, {
      "Content-Type": TYPES[extname(name)] ?? "text/plain",
      "Content-Length": content.length,
    });
    response.write(content.subarray(0, 1e6));
    if (content.length > 1e6) await hold;
    response.end(content.subarray(1e6));
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const close = () => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}/site/`, requests, close };
}

/** The browser that CHROMIUM names, or else the first on PATH. */
export function launch(args = []) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const paths = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM ?? paths.find(existsSync);
  if (!executablePath) throw new Error("Chromium is not on PATH. Install it, or name it with CHROMIUM.");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic", ...args] });
}

/** Waits until the page has nothing left to do, and gives its state and the status element's text. */
export async function settled(page, timeout = 60_000) {
  const status = await page.waitForFunction(
    () => {
      const { dataset, textContent } = document.querySelector("[role=status]");
      return !["loading", "working"].includes(dataset.state) && { state: dataset.state, text: textContent };
    },
    undefined,
    { timeout, polling: 10 },
  );
  return status.jsonValue();
}

/** The paths of a folder's files, without its subfolders. */
export async function filesIn(folder) {
  const entries = await readdir(folder, { withFileTypes: true });
  return entries.filter((entry) => !entry.isDirectory()).map((entry) => join(folder, entry.name));
}
