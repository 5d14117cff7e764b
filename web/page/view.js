// Shows what the verifier says. Text goes in only as text nodes, so none of it can become markup.

/** @import { Answer, Outcome, Progress, Slot, Unused } from "./types.d.ts" */

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
export function find(id, type) {
  const element = document.getElementById(id);
  if (element instanceof type) return element;
  throw new Error(`the page has no #${id}`);
}

/** @param {string} id */
const part = (id) => find(id, HTMLElement);

/**
 * @param {string} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/**
 * The text, with its ids and hashes set as code.
 * @param {string} text
 */
function withIds(text) {
  return text
    .split(/\b([0-9a-f]{16,})\b/)
    .map((piece, index) => (index % 2 ? make("code", "", piece) : piece));
}

/** @type {(outcome: Outcome) => [state: string, word: string, reason: string]} */
function headline(outcome) {
  switch (outcome.state) {
    case "loading":
      return ["loading", "Loading", outcome.reason];
    case "waiting":
      return ["waiting", "Waiting for files", outcome.reason];
    case "working":
      return ["working", "Checking", "A large proof can take a minute."];
    case "failed":
      return ["failed", "Could not check", outcome.reason];
    case "judged":
      return outcome.is_accepted
        ? ["accepted", "Accepted", outcome.reason]
        : ["rejected", "Rejected", outcome.reason];
  }
}

/**
 * Replaces all of the result, so that no part of an earlier verdict stays.
 * @param {Outcome} outcome
 * @param {string | null} [warning] It stands ahead of the reason, where it cannot be missed.
 */
export function showOutcome(outcome, warning) {
  const [state, word, reason] = headline(outcome);
  const status = part("status");
  const warnings = warning ? [make("span", "warning", ...withIds(`${warning} `))] : [];
  const pieces = [
    make("strong", "", word),
    make("span", "unseen", ": "),
    ...warnings,
    make("span", "", ...withIds(reason)),
  ];
  // A screen reader would say the same words again.
  if (status.textContent !== pieces.map((piece) => piece.textContent).join("")) {
    status.replaceChildren(...pieces);
    status.scrollTop = 0;
  }
  status.dataset.state = state;
  if (state !== "loading") part("progress").hidden = true;

  const verdict = outcome.state === "judged" ? outcome : undefined;
  const facts = (verdict?.facts ?? []).map(([heading, lines]) => {
    const details = lines.map((line) => make("dd", "", ...withIds(line)));
    return make("div", "", make("dt", "", heading), ...details);
  });
  part("certificate").hidden = facts.length === 0;
  part("facts").replaceChildren(...facts);
  part("not-shown").textContent = verdict?.not_shown ?? "";
  part("notes").replaceChildren(...(verdict?.notes ?? []).map((note) => make("p", "", note)));
  part("json").hidden = !verdict;
  part("json-text").textContent = verdict?.json ?? "";
}

/**
 * The status stays in view by itself. This brings along the field that is being edited, or else what follows the status.
 * @param {Element | undefined} edited
 */
export function reveal(edited) {
  document.documentElement.style.scrollPaddingTop = `${part("headline").offsetHeight}px`;
  if (!edited) part("notes").scrollIntoView({ block: "nearest" });
  else if (edited === document.activeElement) edited.parentElement?.scrollIntoView({ block: "nearest" });
}

/** @param {Progress} progress */
export function showProgress({ stage, done, total }) {
  const bar = find("bar", HTMLProgressElement);
  part("progress").hidden = false;
  part("stage").textContent = stage;
  if (total > 1) bar.value = done / total;
  else bar.removeAttribute("value");
}

/**
 * @param {Answer} answer
 * @param {(files: number[]) => void} remove
 */
export function showFiles({ slots, unused }, remove) {
  /** @type {(file: number, name: string) => HTMLElement} */
  const button = (file, name) => {
    const element = make("button", "", "Remove");
    element.id = `remove-${file}`;
    element.ariaLabel = `Remove ${name}`;
    element.onclick = () => remove([file]);
    return element;
  };
  /** @param {Slot} slot */
  const slotItem = ({ role, file, text, about, is_needed }) => {
    const title = make("p", "role", role);
    if (file !== null) {
      const name = make("p", "detail", make("bdi", "", text));
      const more = make("p", "detail", ...withIds(about.join("; ")));
      return make("li", "given", make("div", "", title, name, more), button(file, text));
    }
    title.append(" ", make("small", "", is_needed ? "missing" : "not needed"));
    return make("li", "", make("div", "", title, make("p", "detail", text)));
  };
  /** @param {Unused} unused */
  const unusedItem = ({ file, name, why }) => {
    const text = make("div", "detail", make("b", "", make("bdi", "", name)), ...withIds(`: ${why}`));
    return make("li", "", text, button(file, name));
  };

  // The buttons are made anew, which must not cost a keyboard its place.
  const focused = document.activeElement?.id ?? "";
  part("slots").replaceChildren(...slots.map(slotItem));
  part("unused-list").replaceChildren(...unused.map(unusedItem));
  part("unused").hidden = unused.length === 0;
  part("clear-unused").onclick = () => {
    remove(unused.map(({ file }) => file));
    part("input").focus();
  };
  if (focused.startsWith("remove-")) (document.getElementById(focused) ?? part("input")).focus();
}

/** @param {Answer} answer */
export function showOptions({ invalid }) {
  const errors = new Map(invalid);
  for (const field of find("options", HTMLFormElement).elements) {
    field.ariaInvalid = String(errors.has(field.id));
    part(`${field.id}-error`).textContent = errors.get(field.id) ?? "";
  }
}
