// What the tests share: one browser, one tab and one server for each file of tests, and the stored files.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after } from "node:test";
import { launch, serve, settled } from "../tools/browser.js";

export const FORMATS = join(import.meta.dirname, "../../tests/formats");
export const NAMES = ["owner.pub", "signature.bin", "model.safetensors", "proof.bin"];
const WORDS = { accepted: "Accepted", rejected: "Rejected", failed: "Could not check" };

/** What only a terminal's user could act on. */
const JARGON = /`|--[a-z]|veridl-[a-z]|reason:/;

const shared = { browser: await launch(), site: await serve() };
shared.tab = await shared.browser.newPage();
after(async () => {
  await shared.browser.close();
  shared.site.close();
});

export const sha256 = (bytes) => createHash("sha256").update(bytes).digest();

export const file = (name, content) => ({
  name,
  mimeType: "application/octet-stream",
  buffer: Buffer.from(content),
});

/** A stored file, under its own name unless another is given. */
export const stored = (path, name = path.split("/").at(-1)) => file(name, readFileSync(join(FORMATS, path)));

/** The four files of a stored proof. */
export const set = (folder) => NAMES.map((name) => stored(`${folder}/${name}`));

/** A public job that the owner of `2/private` signed too. */
export const SAME_OWNER = [
  stored("2/private/owner.pub"),
  ...NAMES.slice(1).map((name) => file(name, readFileSync(join(import.meta.dirname, "same-owner", name)))),
];

export const under = (folder, files) => files.map((own) => ({ ...own, name: `${folder}/${own.name}` }));

/** Writes files into a folder that is removed after the test, and gives its path. */
export function onDisk(context, files) {
  const folder = mkdtempSync(join(tmpdir(), "veridl-"));
  context.after(() => rmSync(folder, { recursive: true }));
  for (const { name, buffer } of files) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), buffer);
  }
  return folder;
}

/** The file with one bit flipped. A negative place counts from the end. */
export function flipped({ name, buffer }, at) {
  const copy = file(name, buffer);
  copy.buffer[at < 0 ? buffer.length + at : at] ^= 1;
  return copy;
}

/** The file with a checksum that holds again, so that only the cryptography can refuse it. */
export function resealed({ name, buffer }) {
  const content = buffer.subarray(0, -32);
  return file(name, Buffer.concat([content, sha256(content)]));
}

/** A page that was loaded anew, and may still be loading. An uncaught error on it fails the test. */
export async function visit(context, { browser, site = shared.site, ...options } = {}) {
  // Opening a tab takes longer than most tests, so those that need no settings of their own share one.
  const isOwn = browser || Object.keys(options).length > 0;
  const page = isOwn ? await (browser ?? shared.browser).newPage(options) : shared.tab;
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  context.after(async () => {
    await (isOwn ? page.close() : page.removeAllListeners("pageerror"));
    assert.deepEqual(errors, []);
  });
  await page.goto(site.url);
  return page;
}

/** A page that has loaded, and requires `claim` if one is given. */
export async function open(context, { claim, ...options } = {}) {
  const page = await visit(context, options);
  if (claim) await page.selectOption("#require", claim);
  await settled(page);
  return page;
}

export const json = async (page) => JSON.parse(await page.textContent("#json-text"));

/** Gives a function that lists every state which the status has taken from now on. */
export async function watch(page) {
  const seen = await page.evaluateHandle(() => {
    const [status, seen] = [document.getElementById("status"), new Set()];
    new MutationObserver(() => seen.add(status.dataset.state)).observe(status, { attributes: true });
    return seen;
  });
  return () => seen.evaluate((states) => [...states]);
}

/** Requires a state and a reason, the words of that state first and of no other, and no jargon on all the page. */
export async function expect(page, state, reason = /./) {
  const status = await settled(page);
  assert.equal(status.state, state, status.text);
  assert.ok(status.text.startsWith(WORDS[state] ?? ""), status.text);
  for (const [other, words] of Object.entries(WORDS)) {
    assert.equal(status.text.toLowerCase().includes(words.toLowerCase()), other === state, status.text);
  }
  assert.match(status.text, reason);
  assert.doesNotMatch(await page.innerText("body"), JARGON);
}

/** Gives the page files, and requires what it then says. */
export async function give(page, files, state, reason) {
  await page.setInputFiles("input[type=file]", files);
  await expect(page, state, reason);
}

/** Drags paths, or else `items`, onto the page as a desktop does, and requires what it then says. */
export async function drop(page, files, state, reason, items = []) {
  const [session, states] = [await page.context().newCDPSession(page), await watch(page)];
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", {
      type,
      x: 200,
      y: 250,
      data: { items, files, dragOperationsMask: 1 },
    });
  }
  while (!(await states()).includes("working"));
  await expect(page, state, reason);
}

export async function startOver(page) {
  await page.getByRole("button", { name: "Start over" }).click();
  await page.getByText("Still missing: the public key, the signature, the model and the proof.").waitFor();
}
