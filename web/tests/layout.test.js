// What is on the screen. SCREENSHOTS names a folder to keep a picture of each step in.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { expect, file, flipped, give, open, SAME_OWNER, set } from "./support.js";

/** Whether all of the element is on the screen, with nothing on top of it. */
const isInView = (page, selector) =>
  page.locator(selector).evaluate((element) => {
    const { top, bottom, left, right } = element.getBoundingClientRect();
    return [top + 1, bottom - 1].every((y) =>
      element.contains(document.elementFromPoint((left + right) / 2, y)),
    );
  });

for (const [width, height] of [
  [360, 640],
  [1366, 650],
]) {
  test(`the verdict is in view at ${width} × ${height}`, async (t) => {
    const page = await open(t);
    await page.setViewportSize({ width, height });
    const assertShows = async (step, ...selectors) => {
      const folder = process.env.SCREENSHOTS;
      if (folder) await page.screenshot({ path: join(folder, `${width}-${step}.png`) });
      for (const selector of ["#status", ...selectors])
        assert.ok(await isInView(page, selector), `${step}: ${selector}`);
    };
    const giveAtZone = async (...rest) => {
      await page.locator("#zone").scrollIntoViewIfNeeded();
      await give(page, ...rest);
    };
    await assertShows("empty", "#zone");
    await giveAtZone(set("1/pairing"), "rejected");
    await assertShows("claim", "#notes");
    await giveAtZone(SAME_OWNER, "accepted");
    await assertShows("changed-key", "#status .warning");
    for (const [id, value, state] of [
      ["max-loss", "0", "rejected"],
      ["max-loss", "x", "failed"],
      ["expect-job", "0".repeat(32), "rejected"],
    ]) {
      await page.fill(`#${id}`, value);
      await expect(page, state);
      await assertShows(`${id}-${state}`, `#${id}`);
      await page.fill(`#${id}`, "");
    }
    await giveAtZone([file("a.pdf", "%PDF-1.7")], "failed");
    await assertShows("stray");
    await giveAtZone(SAME_OWNER.with(2, flipped(SAME_OWNER[2], -3)), "rejected");
    await assertShows("model", "#notes");
  });
}
