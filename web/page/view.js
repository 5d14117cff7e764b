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
 * The text, with what `pattern` captures set as code.
 * @param {string} text
 * @param {RegExp} pattern
 */
function withCode(text, pattern) {
  return text.split(pattern).map((piece, index) => (index % 2 ? make("code", "", piece) : piece));
}

/** @type {(outcome: Outcome) => [state: string, word: string, reason: string]} */
function headline(outcome) {
  switch (outcome.state) {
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
 */
export function showOutcome(outcome) {
  const [state, word, reason] = headline(outcome);
  const status = part("status");
  // A screen reader would say the same words again.
  if (status.textContent !== `${word}: ${reason}`) {
    status.replaceChildren(make("strong", "", word), make("span", "unseen", ": "), make("span", "", reason));
  }
  status.dataset.state = state;
  part("progress").hidden = true;

  const verdict = outcome.state === "judged" ? outcome : undefined;
  const facts = (verdict?.facts ?? []).map(([heading, lines]) => {
    const details = lines.map((line) => make("dd", "", ...withCode(line, /\b([0-9a-f]{16,})\b/)));
    return make("div", "", make("dt", "", heading), ...details);
  });
  part("certificate").hidden = facts.length === 0;
  part("facts").replaceChildren(...facts);
  part("not-shown").textContent = verdict?.not_shown ?? "";
  part("notes").replaceChildren(...(verdict?.notes ?? []).map((note) => make("p", "", note)));
  part("json").hidden = !verdict;
  part("json-text").textContent = verdict?.json ?? "";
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
 * @param {(file: number) => void} remove
 */
export function showFiles({ slots, unused }, remove) {
  /** @type {(file: number, name: string) => HTMLElement} */
  const button = (file, name) => {
    const element = make("button", "", "Remove");
    element.id = `remove-${file}`;
    element.ariaLabel = `Remove ${name}`;
    element.onclick = () => remove(file);
    return element;
  };
  /** @param {Slot} slot */
  const slotItem = ({ role, file, text, is_needed }) => {
    const title = make("p", "role", role);
    if (file !== null) {
      const name = make("p", "detail", make("bdi", "", text));
      return make("li", "given", make("div", "", title, name), button(file, text));
    }
    title.append(" ", make("small", "", is_needed ? "missing" : "not needed"));
    return make("li", "", make("div", "", title, make("p", "detail", ...withCode(text, /`(.*?)`/))));
  };
  /** @param {Unused} unused */
  const unusedItem = ({ file, name, why, is_replaced }) => {
    const text = make("div", "detail", make("b", "", make("bdi", "", name)), `: ${why}`);
    return make("li", "", text, is_replaced ? "" : button(file, name));
  };

  // The buttons are made anew, which must not cost a keyboard its place.
  const focused = document.activeElement?.id ?? "";
  part("slots").replaceChildren(...slots.map(slotItem));
  part("unused-list").replaceChildren(...unused.map(unusedItem));
  part("unused").hidden = unused.length === 0;
  if (focused.startsWith("remove-")) (document.getElementById(focused) ?? part("input")).focus();
}

/** @param {Answer} answer */
export function showOptions({ invalid, claims }) {
  const select = find("require", HTMLSelectElement);
  if (select.length === 0) select.append(...claims.map((claim) => new Option(claim, claim)));
  const errors = new Map(invalid);
  for (const field of find("options", HTMLFormElement).elements) {
    field.ariaInvalid = String(errors.has(field.id));
    part(`${field.id}-error`).textContent = errors.get(field.id) ?? "";
  }
}
