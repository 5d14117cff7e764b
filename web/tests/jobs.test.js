// One job after another, and files that replace earlier ones. judge/places.rs walks every order, without a browser.

import assert from "node:assert/strict";
import { test } from "node:test";
import { settled } from "../tools/browser.js";
import { expect, flipped, give, json, open, SAME_OWNER, set, startOver, watch } from "./support.js";

const OTHER_OWNER = set("2/training/linear");
const PRIVATE = set("2/private").toSpliced(2, 1);

/** The orders in which each file is first once. Those of the files and of their reverse are all that three have. */
const turns = (files) => files.map((_, at) => [...files.slice(at), ...files.slice(0, at)]);

async function oneByOne(page, files) {
  for (const own of files) {
    await page.setInputFiles("input[type=file]", own);
    await settled(page);
  }
}

for (const [whose, first, files] of [
  ["the same", SAME_OWNER, PRIVATE],
  ["another", OTHER_OWNER, PRIVATE.toReversed()],
]) {
  test(`after a job, a private one of ${whose} owner can come one by one`, async (t) => {
    const page = await open(t);
    const states = await watch(page);
    for (const order of turns(files)) {
      await give(page, first, "accepted");
      await oneByOne(page, order);
      await expect(page, "accepted", /the private model.*No model file was checked/);
      assert.equal(await page.locator("#status .warning").count(), first === SAME_OWNER ? 0 : 1);
      assert.equal(await page.isVisible("#unused"), false);
    }
    assert.deepEqual((await states()).sort(), ["accepted", "waiting", "working"]);
  });
}

test("so can a second public job, whichever file is first", async (t) => {
  const page = await open(t);
  await give(page, OTHER_OWNER, "accepted");
  const states = await watch(page);
  for (const [at, why] of [
    /not the key that signed/,
    /names another key/,
    /not the model that/,
    /another job/,
  ].entries()) {
    const files = at % 2 ? OTHER_OWNER : SAME_OWNER;
    await give(page, [files[at]], "waiting", why);
    await oneByOne(page, files.toSpliced(at, 1));
    await expect(page, "accepted");
  }
  assert.deepEqual((await states()).sort(), ["accepted", "waiting", "working"]);
});

test("a wrong model is kept for the private job that follows", async (t) => {
  const page = await open(t);
  for (const [wrong, state] of [
    [flipped(OTHER_OWNER[2], -3), "rejected"],
    [SAME_OWNER[2], "waiting"],
  ]) {
    for (const next of [
      () => page.setInputFiles("input[type=file]", PRIVATE),
      () => oneByOne(page, PRIVATE),
    ]) {
      await give(page, OTHER_OWNER, "accepted");
      await give(page, [{ ...wrong, name: "wrong" }], state);
      await next();
      await expect(page, "rejected");
      assert.equal((await json(page)).reason, "model");
      assert.match(await page.innerText("#notes"), /remove wrong under Files/);
    }
  }
});

test("a second key or a fresh signature replaces the first, and a changed key is plain to see", async (t) => {
  const page = await open(t);
  const rows = (name) =>
    page.locator("#files li", { has: page.getByRole("button", { name: `Remove ${name}` }) });
  const [key, signature, model, proof] = OTHER_OWNER;
  await give(page, [key, flipped(signature, 40)], "failed", /signature\.bin: it is damaged/);
  await give(page, [signature], "waiting", /^Waiting for files: Still missing: the model and the proof\.$/);
  assert.match(await rows("signature.bin").innerText(), /job [0-9a-f]{32}; replaces an earlier one/);

  // The owner's key comes first, and then a whole job under the server's.
  const [, owners] = (await rows("owner.pub").innerText()).match(/key ([0-9a-f]+)/);
  await give(page, SAME_OWNER, "accepted");
  const change = `The public key has changed, from ${owners} to ${(await json(page)).key_id}.`;
  assert.ok((await page.innerText("#status .warning")).startsWith(change));
  assert.equal(await rows("owner.pub").count(), 1);
  await page.fill("#max-loss", "1e9");
  await expect(page, "accepted", new RegExp(change));

  await startOver(page);
  await give(page, [SAME_OWNER[0], signature, model, proof], "rejected", /the public key given is/);
  await give(page, [key], "accepted", /The public key has changed/);
  await give(page, [key, SAME_OWNER[0]], "failed", /more than one public key/);
  assert.equal(new Set(await rows("owner.pub").allInnerTexts()).size, 2);
});
