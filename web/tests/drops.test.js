// Folders, and whatever else can be dropped or pasted. None of it may end in the verdict on an earlier job.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { drop, expect, file, flipped, give, onDisk, open, set, under, watch } from "./support.js";

const [key, signature, model, proof] = set("2/training/linear");
const job = [key, signature, model, proof];

async function checked(context) {
  const page = await open(context);
  await give(page, job, "accepted");
  return page;
}

test("a dropped folder's files are taken, at any depth", async (t) => {
  const page = await checked(t);
  const nested = [...under("job/owner", [key, signature]), ...under("job/server/out", [model])];
  const hidden = under("job/__MACOSX", [file("._model.safetensors", "?")]);
  const states = await watch(page);
  const broken = onDisk(t, [...nested, ...hidden, ...under("job", [flipped(proof, 999)])]);
  await drop(page, [join(broken, "job")], "rejected", /checksum/);
  assert.ok(!(await states()).includes("accepted"));

  await drop(
    page,
    [join(onDisk(t, [...nested, ...under("job", [proof])]), "job")],
    "accepted",
    /job\/server\/out\/model/,
  );
  await drop(page, [join(onDisk(t, nested), "job")], "waiting", /without the earlier.*missing: the proof\.$/);
  await drop(page, [join(onDisk(t, [proof]), proof.name)], "accepted");
});

test("a folder of two jobs is left to the user, who can tell its rows apart", async (t) => {
  const page = await open(t);
  const folder = onDisk(t, [...under("all/a", job), ...under("all/b", set("2/training"))]);
  await drop(page, [join(folder, "all")], "failed", /more than one public key/);
  assert.equal(new Set(await page.locator("#unused li").allInnerTexts()).size, 8);
  await page.getByRole("button", { name: "Clear this list" }).click();
  await page.getByText("Still missing: the public key, the signature, the model and the proof.").waitFor();
});

test("what was given and not checked never ends in green", async (t) => {
  const page = await checked(t);
  const many = Array.from({ length: 200 }, (_, index) => file(`${index}.txt`, ""));
  const folder = onDisk(t, [
    file("job.zip", "PK\x03\x04"),
    file("empty/.hidden", ""),
    ...under("large", [...job, ...many]),
  ]);
  const paste = () =>
    page.evaluate(() => {
      const clipboardData = new DataTransfer();
      clipboardData.items.add(new File(["?"], "pasted.txt"));
      document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    });
  const link = [{ mimeType: "text/uri-list", data: "blob:proof.bin" }];
  for (const act of [
    () =>
      drop(page, [join(folder, "job.zip")], "failed", /job\.zip: it is an archive, which you must unpack/),
    () => drop(page, [join(folder, "empty")], "failed", /empty: it is a folder with no files/),
    () => drop(page, [join(folder, "large")], "failed", /large: it is a folder with too many files/),
    () => drop(page, [], "failed", /it is a link/, link),
    () => paste().then(() => expect(page, "failed", /pasted\.txt: it is not/)),
    () => give(page, [key, file("next.zip", "PK\x03\x04")], "failed", /next\.zip/),
  ]) {
    const states = await watch(page);
    await act();
    // Asking again is all that a pause could bring.
    await page.selectOption("#require", "convergence");
    await expect(page, "failed");
    assert.ok(!(await states()).includes("accepted"));
    await page.locator("#unused li button").click();
    await expect(page, "accepted");
  }
});

test("a verdict says that it is not about the other files", async (t) => {
  const page = await open(t);
  await give(page, [file("job.zip", "PK\x03\x04")], "failed", /unpack/);
  await give(page, job, "accepted");
  assert.match(await page.innerText("#notes"), /says nothing about the 1 file under “Not used”/);
});
