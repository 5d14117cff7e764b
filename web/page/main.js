// Keeps the files that the user has given, and asks the verifier again after every change.

/** @import { Given, Told } from "./types.d.ts" */

import { Verifier } from "./verifier.js";
import { find, showFiles, showOptions, showOutcome, showProgress } from "./view.js";

const COMMAND = "the command `veridl-verifier verify`";
const STOPPED = `The check stopped short, most likely because this browser has too little memory. Use ${COMMAND}.`;
const NOT_LOADED = `The verifier did not load. Reload the page, try a newer browser, or use ${COMMAND}.`;
/** How long a pause in typing starts a check. */
const TYPING_MILLISECONDS = 300;

const input = find("input", HTMLInputElement);
const zone = find("zone", HTMLElement);
const form = find("options", HTMLFormElement);

/** @type {Given[]} */
let files = [];
let drops = 0;
let timer = 0;
/** Files may come before it does. @type {Verifier | undefined} */
let verifier;

/** Takes down the verdict at once, and asks for the next after `delay`. */
function changed(delay = 0) {
  if (!verifier) return;
  verifier.cancel();
  if (files.length > 0) showOutcome({ state: "working" });
  clearTimeout(timer);
  timer = setTimeout(ask, delay);
}

function ask() {
  const asked = files;
  const options = Object.fromEntries([...new FormData(form)].map(([flag, value]) => [flag, String(value)]));
  verifier?.ask({ files: asked, options }, (told) => hear(told, asked));
}

/**
 * @param {Told} told
 * @param {Given[]} asked The files that its indices refer to.
 */
function hear(told, asked) {
  if (told.event === "progress") return showProgress(told);
  if (told.event === "stopped") return showOutcome({ state: "failed", reason: STOPPED });
  const replaced = told.unused.filter((own) => own.is_replaced).map((own) => asked[own.file]);
  files = files.filter((given) => !replaced.includes(given));
  showFiles(told, (file) => keep(files.filter((given) => given !== asked[file])));
  showOptions(told);
  showOutcome(told.outcome);
  if (told.event === "started") showProgress({ stage: "reading the files", done: 0, total: 1 });
  // On a narrow screen the result lies under the files. One who is typing an option is left in place.
  else if (told.outcome.state === "judged" && !form.contains(document.activeElement)) {
    find("status", HTMLElement).scrollIntoView({ block: "nearest" });
  }
}

/** @param {Given[]} kept */
function keep(kept) {
  // With no file left there is nothing to be checking, but the verdict must go all the same.
  if (verifier && kept.length === 0) showOutcome({ state: "waiting", reason: "" });
  files = kept;
  changed();
}

/** @param {FileList | null | undefined} list */
function add(list) {
  if (!list?.length) return;
  drops += 1;
  keep([...files, ...Array.from(list, (file) => ({ file, drop: drops }))]);
}

function takeChosen() {
  add(input.files);
  // Otherwise the same file could not be chosen twice.
  input.value = "";
}

input.addEventListener("change", takeChosen);
form.addEventListener("input", () => changed(TYPING_MILLISECONDS));
form.addEventListener("submit", (event) => event.preventDefault());
find("start-over", HTMLButtonElement).addEventListener("click", () => {
  form.reset();
  keep([]);
  input.focus();
});

// A drop that misses the zone counts too. The browser would leave the page to show the file.
for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    zone.classList.toggle("over", type === "dragover");
    if (type === "drop") add(event.dataTransfer.files);
  });
}

takeChosen();
Verifier.load().then(
  (loaded) => {
    verifier = loaded;
    changed();
  },
  (error) => {
    console.error(error);
    showOutcome({ state: "failed", reason: NOT_LOADED });
  },
);
