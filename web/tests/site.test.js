// What is shipped, what it may reach, and what it says when it cannot do its work.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { DIST, launch, serve } from "../tools/browser.js";
import { expect, file, give, open, set, visit } from "./support.js";

const shipped = readdirSync(DIST).map((name) => readFileSync(join(DIST, name)));

async function ownSite(context, host) {
  const site = await serve(host);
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
  const page = await open(context, { browser, site, claim: "convergence" }).finally(() =>
    context.after(() => browser.close()),
  );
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
  await give(page, set("2/training/linear"), "accepted");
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
  await give(page, set("2/private/shards"), "failed", /stopped short.*memory.*command-line program/);
  const [key, signature, model, proof] = set("1/pairing");
  const long = file("long.bin", Buffer.concat([proof.buffer, Buffer.alloc(1 << 22)]));
  await give(
    page,
    [key, signature, model, long],
    "failed",
    /long\.bin: it is too large.*command-line program/,
  );
  await give(page, [proof], "accepted");
  assert.deepEqual(site.requests, loaded);
});

test("a host that lacks a file, or has a broken one, gives no verdict", async (t) => {
  const page = await visit(t);
  for (const [swap, cause] of [
    [{ "verifier.wasm": null }, /could not be downloaded/],
    [{ "verifier.wasm": "?" }, /copy of the verifier is damaged/],
    [{ "worker.js": "?" }, /copy of the verifier is damaged/],
  ]) {
    await page.goto((await ownSite(t, { swap })).url);
    await expect(page, "failed", cause);
    await give(page, set("1/zk"), "failed", cause);
  }
});

test("a slow download shows its progress, and files that come meanwhile are checked", async (t) => {
  let release;
  const hold = new Promise((resolve) => {
    release = resolve;
  });
  const page = await visit(t, { site: await ownSite(t, { hold }) });
  await page.getByText(/downloading the verifier: 1\.0 of \d\.\d MB/).waitFor();
  const share = await page.locator("#bar").evaluate((bar) => bar.position);
  assert.ok(share > 0.1 && share < 0.5, `${share}`);
  await page.setInputFiles("input[type=file]", set("2/training/linear"));
  await page.getByText("Your files will be checked once it is here.").waitFor();
  assert.ok(await page.isVisible("#bar"));
  assert.doesNotMatch(await page.innerText("body"), /JavaScript/);
  release();
  await expect(page, "accepted");
});

test("only a browser without JavaScript is told that it is needed", async (t) => {
  const off = await visit(t, { javaScriptEnabled: false });
  assert.match(await off.innerText("body"), /needs JavaScript/);
  const blocked = await visit(t, { site: await ownSite(t, { policy: "script-src 'none'" }) });
  assert.match(await blocked.innerText("#status"), /content security policy blocks its scripts/);
  assert.doesNotMatch(await blocked.innerText("body"), /JavaScript/);
});

test("the policy in the docs is enough for a host, and one that allows less is named as the cause", async (t) => {
  const docs = readFileSync(join(import.meta.dirname, "../../docs/browser.md"), "utf8");
  const [, policy] = docs.match(/^Content-Security-Policy: (.*)$/m);
  const page = await open(t, { site: await ownSite(t, { policy }) });
  await give(page, set("2/training/linear"), "accepted");
  assert.equal(await page.locator("#headline").evaluate((own) => getComputedStyle(own).position), "sticky");

  for (const [less, cause] of [
    [policy.replace(" 'wasm-unsafe-eval'", ""), /run WebAssembly.*script-src 'wasm-unsafe-eval'/],
    [policy.replace("; worker-src blob:", ""), /start a worker.*worker-src blob:/],
    [policy.replace("; connect-src 'self'", ""), /download the verifier.*connect-src 'self'/],
    [`${policy}; require-trusted-types-for 'script'`, /start a worker.*require-trusted-types-for/],
  ]) {
    await page.goto((await ownSite(t, { policy: less })).url);
    await expect(page, "failed", new RegExp(`content security policy.*${cause.source}`));
  }
});
