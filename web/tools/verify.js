// Gives files to the page in Chromium, and prints what it says. `web/verify` runs it.

import { statSync } from "node:fs";
import { parseArgs } from "node:util";
import { filesIn, launch, serve, settled } from "./browser.js";

const FIELDS = ["expect-job", "require", "max-loss", "min-score"];

async function main() {
  const options = Object.fromEntries(FIELDS.map((flag) => [flag, { type: "string" }]));
  const { values, positionals } = parseArgs({
    options: { ...options, time: { type: "boolean" } },
    allowPositionals: true,
  });
  if (positionals.length === 0) throw new Error("name a folder, or the files");
  const paths = await Promise.all(
    positionals.map((path) => (statSync(path).isDirectory() ? filesIn(path) : path)),
  );

  const [site, browser] = await Promise.all([serve(), launch()]);
  try {
    const page = await browser.newPage();
    await page.goto(site.url);
    await settled(page);
    const claims = await page.locator("#require option").evaluateAll((all) => all.map((own) => own.value));
    if ("require" in values && !claims.includes(values.require)) {
      throw new Error(`the claims are ${claims.join(", ")}`);
    }
    for (const flag of FIELDS.filter((flag) => flag in values)) {
      await page[flag === "require" ? "selectOption" : "fill"](`#${flag}`, values[flag]);
    }
    const start = performance.now();
    await page.setInputFiles("input[type=file]", paths.flat());
    const { state, text } = await settled(page, 0);
    const seconds = (performance.now() - start) / 1000;
    console.log(text);
    if (values.time) console.log(JSON.stringify({ seconds, browser: browser.version() }));
    return { accepted: 0, rejected: 1 }[state] ?? 2;
  } finally {
    await browser.close();
    site.close();
  }
}

process.exit(
  await main().catch((error) => {
    console.error(`error: ${error.message}`);
    return 2;
  }),
);
