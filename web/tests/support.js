// What the tests share: one browser and one server for each file of tests, and the stored files.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after } from "node:test";
import { launch, serve, settled } from "../tools/browser.js";

export const FORMATS = join(import.meta.dirname, "../../tests/formats");
export const NAMES = ["owner.pub", "signature.bin", "model.safetensors", "proof.bin"];
const WORDS = { accepted: "Accepted", rejected: "Rejected", failed: "Could not check" };

const shared = { browser: await launch(), site: await serve() };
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

/** A fresh page that has loaded. An uncaught error on it fails the test. */
export async function open(context, { browser = shared.browser, site = shared.site, ...options } = {}) {
  const page = await browser.newPage(options);
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  context.after(async () => {
    await page.close();
    assert.deepEqual(errors, []);
  });
  await page.goto(site.url);
  await settled(page);
  return page;
}

/** Requires a state, a reason, and that the status has the words of that state first and of no other. */
export async function expect(page, state, reason = /./) {
  const status = await settled(page);
  assert.equal(status.state, state, status.text);
  assert.ok(status.text.startsWith(WORDS[state] ?? ""), status.text);
  for (const [other, words] of Object.entries(WORDS)) {
    assert.equal(status.text.toLowerCase().includes(words.toLowerCase()), other === state, status.text);
  }
  assert.match(status.text, reason);
}

/** Gives the page files, and requires what it then says. */
export async function give(page, files, state, reason) {
  await page.setInputFiles("input[type=file]", files);
  await expect(page, state, reason);
}

export async function startOver(page) {
  await page.getByRole("button", { name: "Start over" }).click();
  await page.getByText("Still missing: the public key, the signature, the model and the proof.").waitFor();
}
