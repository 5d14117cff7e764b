// Keeps the files that the user has given, and asks the verifier again after every change.

/** @import { Arrival, Given, Told } from "./types.d.ts" */
/** @import { Verifier } from "./verifier.js" */

import { arrivals, chosen, holdsFilesOrLink } from "./drops.js";
import { load } from "./load.js";
import { find, reveal, showFiles, showOptions, showOutcome, showProgress } from "./view.js";

const STOPPED =
  "The check stopped short, most likely because this browser has too little memory. Use VeriDL's command-line program.";
/** How long a pause in typing starts a check. */
const TYPING_MILLISECONDS = 300;

const input = find("input", HTMLInputElement);
const zone = find("zone", HTMLElement);
const form = find("options", HTMLFormElement);

/** @type {Given[]} */
let files = [];
let drops = 0;
/** The drops whose folders are still being read. Nothing is checked until they are in. @type {Set<number>} */
const awaited = new Set();
let timer = 0;
/** The option that was changed last, unless the files have changed since. @type {Element | undefined} */
let edited;
/** Files may come before it does. @type {Verifier | undefined} */
let verifier;
let isLoading = true;

/** Takes down the verdict at once, and asks for the next after `delay`. */
function changed(delay = 0) {
  if (isLoading) showLoading();
  if (!verifier) return;
  verifier.cancel();
  clearTimeout(timer);
  if (files.length > 0 || awaited.size > 0) showOutcome({ state: "working" });
  if (awaited.size === 0) timer = setTimeout(ask, delay);
}

function showLoading() {
  const next =
    files.length > 0 ? "Your files will be checked once it is here." : "You can give the files now.";
  showOutcome({ state: "loading", reason: `The verifier is on its way. ${next}` });
}

function ask() {
  const asked = files;
  const options = Object.fromEntries([...new FormData(form)].map(([id, value]) => [id, String(value)]));
  verifier?.ask({ files: asked, options }, (told) => hear(told, asked));
}

/**
 * @param {Told} told
 * @param {Given[]} asked The files that its indices refer to.
 */
function hear(told, asked) {
  if (told.event === "progress") return showProgress(told);
  if (told.event === "stopped") return showOutcome({ state: "failed", reason: STOPPED });
  files = told.kept.flatMap(([index, known]) => (asked[index] ? Object.assign(asked[index], { known }) : []));
  showFiles(told, (indices) => keep(files.filter((given) => !indices.includes(asked.indexOf(given)))));
  showOptions(told);
  showOutcome(told.outcome, told.warning);
  if (told.event === "started") showProgress({ stage: "reading the files", done: 0, total: 1 });
  else if (edited || told.outcome.state === "judged") reveal(edited);
}

/** @param {Given[]} kept */
function keep(kept) {
  // With no file left there is nothing to be checking, but the verdict must go all the same.
  if (verifier && kept.length === 0) showOutcome({ state: "waiting", reason: "" });
  [files, edited] = [kept, undefined];
  changed();
}

/** @param {Arrival[] | Promise<Arrival[]>} coming */
async function add(coming) {
  drops += 1;
  const drop = drops;
  awaited.add(drop);
  changed();
  const given = (await coming).map((arrival) => ({ ...arrival, drop }));
  if (awaited.delete(drop)) keep([...files, ...given].sort((a, b) => a.drop - b.drop));
}

function takeChosen() {
  if (input.files?.length) add(Array.from(input.files, chosen));
  // Otherwise the same file could not be chosen twice.
  input.value = "";
}

input.addEventListener("change", takeChosen);
form.addEventListener("input", ({ target }) => {
  edited = target instanceof Element ? target : undefined;
  changed(TYPING_MILLISECONDS);
});
form.addEventListener("submit", (event) => event.preventDefault());
find("start-over", HTMLButtonElement).addEventListener("click", () => {
  form.reset();
  awaited.clear();
  keep([]);
  input.focus();
});

// A drop that misses the zone counts too. The browser would leave the page to show the file.
for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer || !holdsFilesOrLink(event.dataTransfer)) return;
    event.preventDefault();
    zone.classList.toggle("over", type === "dragover");
    if (type === "drop") add(arrivals(event.dataTransfer));
  });
}
document.addEventListener("paste", (event) => {
  if (!event.clipboardData?.types.includes("Files")) return;
  event.preventDefault();
  add(arrivals(event.clipboardData));
});

showLoading();
showProgress({ stage: "downloading the verifier", done: 0, total: 0 });
takeChosen();
load(showProgress).then(
  (loaded) => {
    [verifier, isLoading] = [loaded, false];
    changed();
  },
  (error) => {
    console.error(error);
    isLoading = false;
    showOutcome({ state: "failed", reason: error.message });
  },
);
