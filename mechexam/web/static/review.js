// The page as a whole: which view is shown, the header, and the keys that work everywhere.

import { boxCard } from "./box.js";
import { button, counted, element, fill, make, say } from "./elements.js";
import { dropHeldKeys, guardInput, ignoreSecondClick, pressHeldKeys } from "./input.js";
import { galleryView, notesView, scriptView, studentsView } from "./lists.js";
import { ownerCard } from "./owner.js";
import { nameOf, Queue } from "./queue.js";
import { ask, Refusal, tab } from "./server.js";

const queue = new Queue();
const tasks = []; // the first one is running
let state;
let view = {};
let shownEntry; // the entry of the browser's history that `view` shows, as arguments for pushState
let isFinished = false;

// Runs `task` after the earlier tasks. Keys that are pressed meanwhile are held for the view that comes next.
async function work(task) {
  if (isFinished || tasks.push(task) > 1) return;
  document.body.ariaBusy = "true";
  for (; tasks.length; tasks.shift()) {
    const before = view;
    if (!isFinished) await tasks[0]().catch(report);
    if (view === before || (view.item && nameOf(view.item) === nameOf(before.item))) await dropHeldKeys();
  }
  document.body.ariaBusy = "false";
  pressHeldKeys(view.item, commandFor);
}

const report = (error) => (error instanceof Refusal ? say(error.message, true) : reportError(error));
const unsavedEdits = () => Object.entries(view.edits?.() ?? {}).filter(([, value]) => value !== undefined);

// Returns whether the view may be replaced. If something was typed and not saved, the marker chooses.
async function mayLeave(canSave = true) {
  if (!unsavedEdits().length) return true;
  const dialog = element("unsaved");
  fill(element("edits"), unsavedEdits().map(([name, value]) => make("p", {}, `The ${name}: `, make("bdi.typed", {}, value || "blank"))));
  element("save").hidden = !canSave;
  dialog.returnValue = "";
  dialog.showModal();
  document.body.ariaBusy = "false";
  // The close event comes a moment after the dialog has gone. Keys in that moment must be held too.
  dialog.onsubmit = dialog.oncancel = () => (document.body.ariaBusy = "true");
  await new Promise((resolve) => (dialog.onclose = resolve));
  document.body.ariaBusy = "true";
  ignoreSecondClick();
  return dialog.returnValue === "save" ? save(view.request()).then(() => true, report) : dialog.returnValue === "discard";
}

const leave = (task, canSave) => work(async () => (await mayLeave(canSave)) && task());

function showState(fresh) {
  state = fresh;
  queue.entries = state.queue;
  document.title = `Review: ${state.title}`;
  fill(element("title"), state.title);
  fill(element("marker"), state.marker && `Marker: ${state.marker}`);
  const counts = { queue: state.queue.length, gallery: state.gallery, notes: state.notes };
  for (const [name, count] of Object.entries(counts)) fill(element(`${name}-count`), count && String(count));
  fill(element("settled"), `${state.settled} decided, ${state.queue.length} to go`);
  element("progress").value = state.queue.length ? state.settled / (state.settled + state.queue.length) : 1;
  element("undo").disabled = !state.canUndo;
  const trouble = state.trouble && `The files have changed, and they cannot be marked as they are now: ${state.trouble}`;
  fill(element("trouble"), trouble).hidden = !trouble;
}

function show(shown, aside = null) {
  view = shown;
  fill(document.querySelector("main"), aside, make("div.sheet", {}, view.elements));
  ignoreSecondClick();
  aside?.querySelector("[aria-current=true]")?.scrollIntoView({ block: "nearest", inline: "center" });
  scrollTo(0, 0);
  view.focus?.();
}

// Returns the view that the address names, and the page number or student id after that name.
function place() {
  const [name, ...rest] = location.hash.slice(1).split("/");
  return [["gallery", "students", "notes"].includes(name) ? name : "queue", decodeURIComponent(rest.join("/"))];
}

// Shows the present entry of the browser's history: an opened item, a list, or the next item of the queue.
async function showPlace() {
  const [name, detail] = place();
  shownEntry = [history.state, "", location.href];
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = String(link.hash === `#${name}`);
  const actions = { open: (item, row) => leave(() => openItem(item, row)), visit, work, decideNote };
  if (history.state?.item) await showItem(history.state.item);
  else if (name === "gallery") show(await galleryView(detail, actions, history.state?.row));
  else if (name === "notes") show(await notesView(actions));
  else if (name === "students") show(await (detail ? scriptView(detail, actions, history.state?.row) : studentsView(actions)));
  else if (queue.entries.length) await showItem(queue.next());
  else show(emptyQueue());
}

async function refresh() {
  showState(await ask("state", { tab }));
  await showPlace();
}

function visit(hash) {
  history[hash === location.hash && !history.state?.item ? "replaceState" : "pushState"](null, "", hash);
  return refresh();
}

// An opened item gets one entry in the history, so that the browser's Back returns to `row` of the list.
function openItem(item, row = history.state?.row) {
  if (!history.state?.item) {
    history.replaceState({ ...history.state, row }, "");
    history.pushState(null, "");
  }
  history.replaceState({ item }, "");
  return showPlace();
}

// Moves the history from an opened item back to its list, and shows nothing yet.
async function closeItem() {
  if (history.state?.item) await new Promise((resolve) => ((onpopstate = resolve), history.back()));
  onpopstate = followHistory;
}

// The browser has moved already. If the marker chooses to stay, the entry that they left is put back.
const followHistory = () => work(async () => ((await mayLeave()) ? refresh() : history.pushState(...shownEntry)));

function emptyQueue() {
  const notes = state.notes > 0 && make("p", {}, make("a", { href: "#notes" }, counted(state.notes, "notice")), " left to read.");
  const gallery = make("p", {}, "Also look through the first pages of the ", make("a", { href: "#gallery" }, "gallery"), ".");
  const end = button("Finish, and write the results", null, finish, { className: "main" });
  return { elements: make("section.card.done", {}, make("h2", {}, "The review queue is empty"), notes, state.gallery > 0 && gallery, end) };
}

// `draft` holds the edits of the item's previous card that were not saved.
async function showItem(item, draft = {}) {
  const opened = await ask("item", { item });
  const isInQueue = place()[0] === "queue";
  const skip = () => (isInQueue && queue.skip(item), closeItem().then(refresh));
  const jump = (other) => leave(() => (queue.jumpTo(other), closeItem().then(showPlace)));
  // After a conflict with another tab, the page has already asked: decide again, or skip.
  const escape = () => (JSON.stringify(card.edits()) === draft.refused ? work(skip) : leave(skip));
  const actions = {
    decide: (request) => work(() => decide(request)),
    open: (other) => leave(() => openItem(other)),
    skip: button(isInQueue ? "Skip" : "Back", "Esc", escape, { className: "last" }),
  };
  const card = (item.type === "box" ? boxCard : ownerCard)(opened, actions, draft);
  function onKey(event) {
    // After a click beside the fields, typing still goes to the card's main field.
    if (/^\S$/.test(event.key) && !event.target.matches("input")) card.focus();
    return event.key === "Escape" ? escape : card.onKey(event);
  }
  show({ ...card, item, version: opened.version, onKey }, isInQueue && queue.entries.length ? queue.list(item, jump) : null);
}

// Saves a decision on the item that is shown. `request` may be a promise.
async function save(request) {
  const { item, version, edits } = view;
  try {
    showAnswer(await ask("decide", { item, version, tab, ...(await request) }));
  } catch (error) {
    if (error.isConflict) {
      showState(await ask("state", { tab }));
      await showItem(item, { ...edits(), refused: JSON.stringify(edits()) });
    }
    throw error;
  }
}

function showAnswer(answer) {
  showState(answer.state);
  say(answer.said);
  return answer;
}

async function decide(request) {
  const { item, edits } = view;
  await save(request);
  if (request.action === "withdraw") return showItem(item, edits());
  // An item may still need review, for example if its new reading is a near miss.
  if (queue.indexOf(item) >= 0) return showItem(item);
  await closeItem();
  if (item.type === "paper" && place()[0] === "students") history.replaceState(null, "", "#students");
  await showPlace();
}

function decideNote(item, action) {
  work(async () => {
    const height = scrollY;
    showAnswer(await ask("decide", { item, action, tab }));
    await showPlace();
    scrollTo(0, height);
  });
}

// Saving is not offered first, because the undo would then take back what was just saved.
function undo() {
  leave(async () => {
    const { item } = showAnswer(await ask("undo", { tab }));
    await (item ? openItem(item) : showPlace());
  }, false);
}

function finish() {
  leave(async () => {
    say("Writing the results…");
    const { students, left, report } = await ask("finish", { tab });
    isFinished = true;
    document.body.classList.add("finished");
    fill(element("said"));
    const rest = left ? `${left} left to review, listed in the report.` : "Nothing is left to review.";
    const lines = [`${counted(students, "student")} marked. ${rest}`, ["Start with ", make("code", {}, report), "."], "You can close this page."];
    show({ elements: make("section.card.done", { id: "finished" }, make("h2", {}, "The results are written"), lines.map((line) => make("p", {}, line))) });
  });
}

// Returns the function that a key runs, or nothing if the key is left to the browser.
function commandFor(event) {
  // On a Cyrillic keyboard no key is a Z, and on a German one it is not where its code says.
  const isZ = /^[a-z]$/i.test(event.key) ? event.key.toLowerCase() === "z" : event.code === "KeyZ";
  // AltGr, which some layouts need for a sign, is reported as Ctrl and Alt.
  if ((event.ctrlKey || event.metaKey) && !event.altKey) {
    const isInText = !tasks.length && event.target.matches("#comment, #search, #owner") && event.target.value;
    if (isZ && !event.shiftKey && !isInText) return () => view.revert?.() || undo();
    return event.key === "Enter" && finish;
  }
  // Not every browser scrolls while a field has the focus.
  const pages = { PageDown: 1, PageUp: -1 }[event.key];
  if (pages) return () => scrollBy(0, 0.8 * pages * innerHeight);
  return (!event.altKey || event.key === "%") && view.onKey?.(event);
}

guardInput(commandFor);
addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#']");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  leave(() => visit(link.hash));
});
addEventListener("beforeunload", (event) => unsavedEdits().length && event.preventDefault());
onpopstate = followHistory;
history.scrollRestoration = "manual";
element("undo").onclick = undo;
element("finish").onclick = finish;
document.body.classList.toggle("mac", navigator.platform.startsWith("Mac"));
work(refresh);
