// How files find their places, and how the page is used.

import assert from "node:assert/strict";
import { mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { expect, file, flipped, give, open, set, startOver, stored } from "./support.js";

const [key, signature, model, proof] = set("1/zk");

/** Writes a file that is removed after the test, and gives its path. */
function onDisk(context, { name, buffer }) {
  const folder = mkdtempSync(join(tmpdir(), "veridl-"));
  context.after(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), buffer);
  return join(folder, name);
}

test("files are known by content, in any order and in several drops", async (t) => {
  const page = await open(t);
  assert.equal(await page.locator("input[type=file]").count(), 1);
  await give(
    page,
    [{ ...proof, name: "owner.pub" }],
    "waiting",
    /the public key, the signature and the model\.$/,
  );
  await give(
    page,
    [
      { ...model, name: "proof.bin" },
      { ...key, name: "x" },
    ],
    "waiting",
    /missing: the signature\.$/,
  );
  await give(page, [{ ...signature, name: "model.safetensors" }], "accepted");
  await page.getByRole("button", { name: "Remove x" }).click();
  await expect(page, "waiting", /missing: the public key\.$/);
  await startOver(page);
  assert.equal(await page.getByRole("button", { name: "Remove" }).count(), 0);
});

test("a wrong file is reported, and does not stand in the way of the right one", async (t) => {
  const page = await open(t);
  const job = stored("1/zk/job.bin", "proof.bin");
  await give(page, [key, signature, model, job], "failed", /proof\.bin: it is a job.*missing: the proof\./);
  const others = ["owner.key", "schema.json", "synthetic.csv"].map((name) => stored(`1/zk/${name}`));
  await give(page, [proof, ...others, file("a.pdf", "%PDF-1.7")], "accepted");
  const unused = await page.innerText("#unused");
  for (const line of [
    /owner\.key: it is a secret key/,
    /schema\.json: it is not/,
    /csv: it is not/,
    /a PDF/,
  ]) {
    assert.match(unused, line);
  }
});

test("a damaged head is a rejection for the server's files, and no verdict for the owner's", async (t) => {
  const page = await open(t);
  await give(page, [key, signature, model, { ...flipped(proof, 0), name: "x" }], "rejected", /reason: proof/);
  await give(page, [file("proof (1).bin", "")], "rejected", /reason: proof/);
  await give(page, [proof, { ...flipped(model, 8), name: "y" }], "rejected", /reason: model/);
  await give(page, [model, flipped(proof, 13)], "failed", /format version 257/);
  await give(page, [proof, flipped(signature, 40)], "failed", /signature\.bin: it is damaged/);
});

test("of two proofs that come together, the user picks one", async (t) => {
  const page = await open(t);
  const other = stored("1/zk/tanh/proof.bin", "other.bin");
  await give(page, [key, signature, model, proof, other], "failed", /more than one proof/);
  await page.getByRole("button", { name: "Remove other.bin" }).click();
  await expect(page, "accepted");
  await give(page, [other], "rejected");
  assert.match(await page.innerText("#unused"), /proof\.bin: a later proof took its place/);
});

test("the last job's model is not held against a private one", async (t) => {
  const page = await open(t);
  await give(page, [key, signature, model, proof], "accepted");
  await give(page, set("2/private").toSpliced(2, 1), "accepted", /the private model/);
});

test("a file that changes on disk is not judged until it is chosen again", async (t) => {
  const page = await open(t);
  const path = onDisk(t, proof);
  await give(page, [path], "waiting");
  writeFileSync(path, proof.buffer.subarray(0, 999));
  await give(page, [key, signature, model], "failed", /proof\.bin: it cannot be read/);
  await give(page, [path], "rejected", /reason: proof/);
});

test("a huge proof points to the command, and a huge job does no harm", async (t) => {
  const page = await open(t);
  const [job, huge] = [stored("1/zk/job.bin"), proof].map((own) => onDisk(t, own));
  for (const path of [job, huge]) truncateSync(path, 5 * 2 ** 30);
  await give(page, [key, signature, model, proof], "accepted");
  await give(page, [job], "accepted");
  await give(page, [huge], "failed", /too large for this browser's memory.*veridl-verifier verify/);
});

test("text from the files stays text", async (t) => {
  const page = await open(t);
  const hostile = "<img src=x onerror=alert(1)>\u202e\u200f";
  const spelled = String.raw`<img src=x onerror=alert(1)>\u{202e}\u{200f}`;
  const header = Buffer.from(JSON.stringify({ a: { dtype: hostile, shape: [0], data_offsets: [0, 0] } }));
  const length = Buffer.alloc(8);
  length.writeUInt32LE(header.length);
  const assertIsText = async (selector) => {
    assert.ok((await page.textContent(selector)).includes(spelled), selector);
    assert.doesNotMatch(await page.textContent("body"), /[\u202e\u200f]/);
    assert.equal(await page.locator("img").count(), 0);
  };
  await give(page, [key, signature, { ...model, name: hostile }, proof, file(hostile, "?")], "accepted");
  for (const selector of ["[role=status]", "#slots", "#unused"]) await assertIsText(selector);
  await give(page, [file("m", Buffer.concat([length, header]))], "rejected", /reason: model/);
  await assertIsText("[role=status]");
});

test("files can be dropped", async (t) => {
  const page = await open(t);
  const files = [key, signature, model, proof].map((own) => onDisk(t, own));
  const [session, { x, y }] = [
    await page.context().newCDPSession(page),
    await page.locator("#zone").boundingBox(),
  ];
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    const data = { items: [], files, dragOperationsMask: 1 };
    await session.send("Input.dispatchDragEvent", { type, x: x + 20, y: y + 20, data });
  }
  await page.getByRole("button", { name: "Remove proof.bin" }).waitFor();
  await expect(page, "accepted");
});

test("it works by keyboard, at a phone's width", async (t) => {
  const page = await open(t, { viewport: { width: 320, height: 640 } });
  const press = async (...keys) => {
    for (const name of keys) await page.keyboard.press(name);
  };
  const chooser = page.waitForEvent("filechooser");
  await press("Tab", "Tab", "Space");
  await (await chooser).setFiles([key, signature, { ...model, name: "long".repeat(50) }, proof]);
  await expect(page, "accepted");
  await press("Tab", "Tab", "Tab", "Tab", "Tab", "Enter");
  assert.ok(await page.isVisible("#json-text"));
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
  await press("Tab", "x");
  await expect(page, "failed", /--expect-job/);
  await page.focus("#input");
  await press("Shift+Tab", "Enter");
  await expect(page, "waiting");
});
