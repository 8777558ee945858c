// Keys and clicks that come while the page is busy. No typing is lost, and nothing decides an item that nobody has seen.

import { element, say } from "./elements.js";

const SECOND_CLICK = 500; // milliseconds after a click has changed the view
const SECOND_ENTER = 1500; // milliseconds after a key that saves, where a marker may expect to need Enter too
const PAUSE = 700; // milliseconds without a key, after which a marker has stopped typing
const EDITING = { Backspace: "delete", Delete: "forwardDelete" };
const NAMED_KEY = /^(Enter|Tab|Escape|Backspace|Delete|Home|End|Arrow.*)$/;
const held = [];
let enterIgnoredUntil = 0;
let isByPointer = false;

const isBusy = () => document.body.ariaBusy === "true";
const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export const ignoreSecondEnter = () => (enterIgnoredUntil = performance.now() + SECOND_ENTER);

// Makes a new view ignore the pointer for a moment, if a click or a tap brought the view up.
export function ignoreSecondClick() {
  if (!isByPointer) return;
  document.body.classList.add("just-shown");
  sleep(SECOND_CLICK).then(() => document.body.classList.remove("just-shown"));
}

// Presses the held keys in order, until one of them makes the page busy again. `item` is the item that is shown, if any.
export function pressHeldKeys(item, commandFor) {
  let hasTyped = false;
  while (held.length && !isBusy()) {
    const event = { ...held[0], target: document.activeElement };
    const decides = item && !event.ctrlKey && !event.metaKey && ["Enter", "ArrowUp", "ArrowDown", "%"].includes(event.key);
    const press = commandFor(event) || browserAction(event);
    // A key that decides counts only as the end of a typed answer. Alone, it may be a second press for the last item.
    if (!press || (decides && !(hasTyped && item.type === "box"))) return reportHeldKeys();
    hasTyped ||= Boolean(event.text) || event.key in EDITING;
    held.shift();
    press();
  }
}

// Returns a function that does what the browser would have done with a key.
function browserAction({ key, text, target }) {
  if (target.matches("button, a")) return key === "Enter" && (() => target.click());
  const action = text ? "insertText" : EDITING[key];
  return action && target.matches("input") && (() => document.execCommand(action, false, text));
}

// Reports the held keys as not used, once the marker stops typing. They were meant for an item that did not come.
export async function dropHeldKeys() {
  for (let count = 0; count < held.length; await sleep(PAUSE)) count = held.length;
  if (held.length) reportHeldKeys();
}

function reportHeldKeys() {
  const keys = held.splice(0).map(({ key, text }) => text ?? ` [${key}] `);
  say(`Look at this item first. These keys came too early, and were not used: ${keys.join("")}`, true, true);
}

function onKey(event, commandFor) {
  const { key, code, ctrlKey, metaKey, altKey, shiftKey, repeat, target } = event;
  const isShortcut = (ctrlKey || metaKey) && !altKey;
  const text = key.length === 1 && !isShortcut ? key : undefined;
  const isSecondEnter = key === "Enter" && !isShortcut && target.matches("input") && performance.now() < enterIgnoredUntil;
  const command = !event.isComposing && !element("unsaved").open && commandFor(event);
  const isHeld = isBusy() && (command || text || (NAMED_KEY.test(key) && !altKey)) && !(key === "Enter" && target.matches("nav a"));
  // A key that stays pressed may move through a list, but must not decide one item after another.
  const isRepeated = repeat && (key === "Enter" || isHeld || (command && (target.id === "reading" || !key.startsWith("Arrow"))));
  [enterIgnoredUntil, isByPointer] = [0, false];
  if (command || isHeld || isRepeated || isSecondEnter) event.preventDefault();
  if (isRepeated || isSecondEnter) return;
  if (isHeld) held.push({ key, code, ctrlKey, metaKey, altKey, shiftKey, text });
  else if (command) command();
}

function onPointer(event) {
  const { detail, target } = event;
  const isSecond = detail > 1 && target.closest("button, a, li") && !target.closest(".turnable");
  const isEarly = isBusy() || (detail && document.body.matches(".just-shown"));
  if (isSecond || (isEarly && !target.closest("nav, #finish, dialog"))) {
    event.preventDefault();
    event.stopPropagation();
  } else [enterIgnoredUntil, isByPointer] = [0, detail > 0];
}

// Listens to every key and click. `commandFor` returns the function that a key runs.
export function guardInput(commandFor) {
  addEventListener("keydown", (event) => onKey(event, commandFor));
  for (const type of ["mousedown", "click"]) addEventListener(type, onPointer, { capture: true });
  // Pasted text, and some letters on some keyboards, come without a key.
  addEventListener("beforeinput", (event) => {
    enterIgnoredUntil = 0;
    if (!isBusy()) return;
    event.preventDefault();
    if (event.data) held.push({ key: event.data, text: event.data });
  });
}
