// The verdicts, the certificate and the options.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { test } from "node:test";
import { filesIn } from "../tools/browser.js";
import { expect, FORMATS, flipped, give, json, open, resealed, set, sha256, startOver } from "./support.js";

test("a proof of convergence is rejected, with the option that accepts it and what that gives up", async (t) => {
  const page = await open(t);
  await give(
    page,
    set("1/zk"),
    "rejected",
    /convergence only, which does not show how the model was trained/,
  );
  assert.equal((await json(page)).reason, "claim");
  assert.match(
    await page.innerText("#notes"),
    /“Required claim” under Options to “Convergence”.*give up.*backdoor/,
  );
  await page.getByLabel("Required claim").selectOption("convergence");
  await expect(page, "accepted", /its training is not proved/);
  await startOver(page);
  assert.equal(await page.inputValue("#require"), "training");
});

test("every stored proof is accepted, with all else that its folder holds", async (t) => {
  const page = await open(t);
  const proofs = readdirSync(FORMATS, { recursive: true }).filter((path) => basename(path) === "proof.bin");
  const seen = new Set();
  for (const folder of proofs.map(dirname)) {
    await page.selectOption("#require", "convergence");
    await give(page, await filesIn(join(FORMATS, folder)), "accepted");
    const { scheme, claim } = await json(page);
    seen.add(scheme).add(claim).add(folder[0]);
    await startOver(page);
  }
  for (const kind of ["1", "2", "zk", "pairing", "pairing-basic", "convergence", "training"]) {
    assert.ok(seen.has(kind), kind);
  }
});

for (const folder of ["1/pairing", "1/zk", "2/training", "2/private"]) {
  test(`a changed proof and a changed model are rejected in ${folder}`, async (t) => {
    const page = await open(t, { claim: "convergence" });
    const [key, signature, model, proof] = set(folder);
    const middle = proof.buffer.length >> 1;
    await give(
      page,
      [key, signature, model, flipped(proof, middle)],
      "rejected",
      /the proof cannot be read.*checksum/,
    );
    await give(page, [resealed(flipped(proof, middle))], "rejected", /the proof does not hold/);
    await give(page, [proof, flipped(model, -3)], "rejected");
    assert.equal((await json(page)).reason, "model");
    assert.equal(await page.isVisible("#certificate"), false);
    assert.match(await page.innerText("#notes"), /Nothing was proved/);
  });
}

test("the certificate has the key id, the model's hash and what is not shown", async (t) => {
  const page = await open(t);
  const files = set("2/training");
  await give(page, files, "accepted", /model\.safetensors was trained as signed/);
  const text = await page.innerText("#certificate");
  assert.ok(text.includes(`key ${(await json(page)).key_id}; compare it with the id`), text);
  assert.ok(text.includes(sha256(files[2].buffer).toString("hex")), text);
  assert.match(text, /The proof does not show that the rows are true/);
  assert.match(await page.innerText("footer"), /no outside audit.*Whoever hosts this page/s);
});

test("a private model needs no file, and is checked once it has one", async (t) => {
  const page = await open(t);
  const [key, signature, model, proof] = set("2/private");
  await give(page, [key, signature], "waiting", /Still missing: the proof\.$/);
  await give(page, [proof], "accepted", /the private model/);
  assert.match(await page.innerText("#facts"), /No model file was checked/);
  await give(page, [model], "accepted", /model\.safetensors/);
  assert.match(await page.innerText("#facts"), /The given file holds those weights/);
});

test("each option takes effect, and a bad value gives no verdict", async (t) => {
  const page = await open(t, { claim: "convergence" });
  await give(page, set("1/zk"), "accepted");
  const { job_id } = await json(page);
  for (const [label, value, state, reason] of [
    ["Expected job id", "0".repeat(32), "rejected", /not of the expected job/],
    ["Expected job id", "5f0c", "failed", /32 hexadecimal digits/],
    ["Expected job id", ` ${job_id} `, "accepted"],
    ["Max loss", "0", "rejected", /is above the max loss of 0/],
    ["Max loss", "NaN", "failed", /give a number from 0 up/],
    ["Max loss", "1e9", "accepted"],
    ["Min score", "0.5", "rejected", /test rows/],
    ["Min score", "90", "failed", /at most 1/],
    ["Min score", "", "accepted"],
  ]) {
    await page.getByLabel(label).fill(value);
    await expect(page, state, reason);
    assert.equal(await page.getByLabel(label).getAttribute("aria-invalid"), String(state === "failed"));
  }
  assert.match(await page.innerText("#notes"), /“Max loss” cannot loosen/);
});

test("a verdict goes the moment that an option changes", async (t) => {
  const page = await open(t, { claim: "convergence" });
  await give(page, set("1/zk"), "accepted");
  const result = await page.evaluate(() => {
    const field = Object.assign(document.querySelector("#max-loss"), { value: "0" });
    field.dispatchEvent(new Event("input", { bubbles: true }));
    return document.querySelector("#result").textContent;
  });
  assert.doesNotMatch(result, /accept|Signed by/i);
});

test("a run shows its progress, and a later one supersedes it", async (t) => {
  const page = await open(t);
  await page.evaluate(() => {
    const find = (id) => document.getElementById(id);
    window.said = [];
    new MutationObserver(() => {
      window.said.push(find("status").textContent, find("stage").textContent);
      if (find("stage").textContent === "checking the computation" && !find("max-loss").value) {
        find("max-loss").value = "0";
        find("max-loss").dispatchEvent(new Event("input", { bubbles: true }));
      }
    }).observe(find("result"), { subtree: true, childList: true });
  });
  await give(page, set("2/training"), "rejected", /is above the max loss of 0/);
  const said = await page.evaluate(() => window.said.join("\n"));
  assert.match(said, /reading the proof.*checking the computation.*checking the commitments/s);
  assert.doesNotMatch(said, /Accepted/);
  assert.equal(await page.isVisible("#progress"), false);
});
