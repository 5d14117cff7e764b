// What is shipped, what it may reach, and what it says when it cannot do its work.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { DIST, launch, serve } from "../tools/browser.js";
import { expect, file, give, open, set } from "./support.js";

const shipped = readdirSync(DIST).map((name) => readFileSync(join(DIST, name)));

async function ownSite(context, swap) {
  const site = await serve(swap);
  context.after(site.close);
  return site;
}

/** A page whose WebAssembly can take only so many bytes more than it starts with. */
async function openWithMemory(context, bytes, site) {
  const module = new WebAssembly.Module(readFileSync(join(DIST, "verifier.wasm")));
  const { memory } = new WebAssembly.Instance(module, { worker: { request() {}, read() {}, tell() {} } })
    .exports;
  const browser = await launch([
    `--js-flags=--wasm-max-mem-pages=${(memory.buffer.byteLength + bytes) >> 16}`,
  ]);
  const page = await open(context, { browser, site }).finally(() => context.after(() => browser.close()));
  return page;
}

test("the whole download is under 5 MB", () => {
  const bytes = Buffer.concat(shipped).length;
  assert.ok(bytes < 5e6, `${bytes} bytes`);
});

test("it holds no path of the machine that built it", () => {
  for (const path of [join(DIST, "../../"), join(homedir(), "/."), "/registry/src/"]) {
    assert.ok(!shipped.some((content) => content.includes(`${path.replace(/\/$/, "")}/`)), path);
  }
});

test("it makes no request after loading, and neither page nor worker could", async (t) => {
  const site = await ownSite(t);
  const page = await open(t, { site });
  const [loaded, requests] = [[...site.requests], []];
  // A blob is the page's own memory.
  page
    .context()
    .on("request", (request) => request.url().startsWith("blob:") || requests.push(request.url()));
  // The second drop ends the first one's worker, and needs another.
  await page.setInputFiles("input[type=file]", set("2/training"));
  await give(page, set("1/zk"), "accepted");
  assert.deepEqual(requests, []);

  const outcome = (url) =>
    fetch(url, { mode: "no-cors" }).then(
      () => "sent",
      () => "refused",
    );
  assert.equal(await page.evaluate(outcome, site.url), "refused");
  assert.equal(await page.workers().at(-1).evaluate(outcome, site.url), "refused");
  const script = (url) =>
    import(url).then(
      () => "sent",
      () => "refused",
    );
  assert.equal(await page.evaluate(script, `${site.url}view.js?again`), "refused");
  assert.deepEqual(site.requests, loaded);
});

test("when memory runs out there is no verdict, and the next check works", async (t) => {
  const site = await ownSite(t);
  const page = await openWithMemory(t, 3 << 19, site);
  const loaded = [...site.requests];
  await give(page, set("2/private/shards"), "failed", /stopped short.*memory.*veridl-verifier verify/);
  const [key, signature, model, proof] = set("1/pairing");
  const long = file("long.bin", Buffer.concat([proof.buffer, Buffer.alloc(1 << 22)]));
  await give(
    page,
    [key, signature, model, long],
    "failed",
    /long\.bin: it is too large.*veridl-verifier verify/,
  );
  await give(page, [proof], "accepted");
  assert.deepEqual(site.requests, loaded);
});

test("a host that lacks a file, or has a broken one, gives no verdict", async (t) => {
  for (const swap of [{ "verifier.wasm": null }, { "verifier.wasm": "?" }, { "worker.js": "?" }]) {
    const page = await open(t, { site: await ownSite(t, swap) });
    await expect(page, "failed", /veridl-verifier verify/);
    await give(page, set("1/zk"), "failed", /veridl-verifier verify/);
  }
});
