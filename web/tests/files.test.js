// How files find their places, and how the page is used.

import assert from "node:assert/strict";
import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import {
  expect,
  file,
  flipped,
  give,
  json,
  onDisk,
  open,
  resealed,
  set,
  startOver,
  stored,
} from "./support.js";

const [key, signature, model, proof] = set("2/training/linear");

const pathOf = (context, own) => join(onDisk(context, [own]), own.name);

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
  await give(
    page,
    [key, signature, model, { ...flipped(proof, 0), name: "x" }],
    "rejected",
    /the proof cannot be read/,
  );
  await give(page, [file("proof (1).bin", "")], "rejected", /the proof cannot be read/);
  await give(page, [proof, { ...flipped(model, 8), name: "y" }], "rejected", /the model cannot be read/);
  await give(page, [model, flipped(proof, 13)], "failed", /format version 258/);
  await give(page, [proof, flipped(signature, 40)], "failed", /signature\.bin: it is damaged/);
});

test("of two proofs that come together, the user picks one", async (t) => {
  const page = await open(t);
  const other = { ...resealed(flipped(proof, 999)), name: "other.bin" };
  await give(page, [key, signature, model, proof, other], "failed", /more than one proof/);
  await page.getByRole("button", { name: "Remove other.bin" }).click();
  await expect(page, "accepted");
  await give(page, [other], "rejected");
  assert.match(await page.innerText("#slots"), /other\.bin\s+job \w+; replaces an earlier one/);
  assert.equal(await page.isVisible("#unused"), false);
});

test("a file that changes on disk is not judged until it is chosen again", async (t) => {
  const page = await open(t);
  const path = pathOf(t, proof);
  await give(page, [path], "waiting");
  writeFileSync(path, proof.buffer.subarray(0, 999));
  await give(page, [key, signature, model], "failed", /proof\.bin: it cannot be read/);
  await give(page, [path], "rejected", /the proof cannot be read/);
});

test("a huge proof points to the command, and a huge job does no harm", async (t) => {
  const page = await open(t);
  const [job, huge] = [stored("1/zk/job.bin"), proof].map((own) => pathOf(t, own));
  for (const path of [job, huge]) truncateSync(path, 5 * 2 ** 30);
  await give(page, [job], "failed", /it is a job/);
  await give(page, [key, signature, model, proof], "accepted");
  await give(page, [huge], "failed", /too large for this browser's memory.*command-line program/);
});

test("text from the files stays text", async (t) => {
  const page = await open(t);
  const hostile = "<img src=x onerror=alert(1)>\u202e\u200f";
  const spelled = String.raw`<img src=x onerror=alert(1)>\u{202e}\u{200f}`;
  const end = 8 + model.buffer.readUInt32LE();
  const tensors = JSON.parse(model.buffer.subarray(8, end));
  const header = Buffer.from(
    JSON.stringify({ [hostile]: { dtype: "F64", shape: [0], data_offsets: [0, 0] }, ...tensors }),
  );
  const length = Buffer.alloc(8);
  length.writeUInt32LE(header.length);
  const assertIsText = async (selector) => {
    assert.ok((await page.textContent(selector)).includes(spelled), selector);
    assert.doesNotMatch(await page.textContent("body"), /[\u202e\u200f]/);
    assert.equal(await page.locator("img").count(), 0);
  };
  await give(page, [key, signature, { ...model, name: hostile }, proof, file(hostile, "?")], "accepted");
  for (const selector of ["[role=status]", "#slots", "#unused"]) await assertIsText(selector);
  await give(page, [file("m", Buffer.concat([length, header, model.buffer.subarray(end)]))], "rejected");
  assert.equal((await json(page)).reason, "model");
  await assertIsText("[role=status]");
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
  // A status that is too long for the screen scrolls, and the keyboard then stops there too.
  const scrolls = await page.locator("#status").evaluate((own) => own.scrollHeight > own.clientHeight);
  await press(...Array(scrolls ? 6 : 5).fill("Tab"), "Enter");
  assert.ok(await page.isVisible("#json-text"));
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
  await press("Tab", "x");
  await expect(page, "failed", /“Expected job id” is not valid/);
  await page.focus("#input");
  await press("Shift+Tab", "Enter");
  await expect(page, "waiting");
});
