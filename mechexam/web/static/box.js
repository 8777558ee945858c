// The card for one answer: its picture, its reading, the points that the reading earns, and the keys that decide it.

import { button, crop, earlierDecision, fill, make, number, pages, partsTable, points, scriptOf, verdict, wording } from "./elements.js";
import { ignoreSecondEnter } from "./input.js";
import { following, Refusal } from "./server.js";

const DEFAULT_SHARE = 50;
// A share from 0 to 100, alone or after a corrected reading and a space: "75" or "382.7 75".
const TYPED_SHARE = /^(.*\S +)? *(100|[1-9]?\d(?:[.,]\d*)?) *$/;

export function boxCard(view, { decide, open, skip }, draft) {
  const { part, student, options } = view;
  const disabled = Boolean(part.lastWord);
  const field = { type: "text", autocomplete: "off", spellcheck: false };
  const reading = make("input", { ...field, id: "reading", maxLength: 200, value: view.text, oninput: onTyping, onclick: startTyping });
  const comment = make("input", { ...field, id: "comment", maxLength: 2000, value: view.comment });
  const [savedReading, savedComment] = [reading.value, comment.value]; // a field drops any line breaks
  const savedShare = view.share > 0 && view.share < 1 ? number(100 * view.share) : DEFAULT_SHARE;
  const share = make("input", { id: "share", type: "number", min: 0, max: 100, step: "any", required: true, disabled, value: savedShare });
  share.ariaLabel = "Part marks, in per cent";
  share.oninput = () => ((isShareEdited = true), tryOut());
  const [earns, others, accept] = [make("div.earns", { id: "earns" }), make("div", {}), make("span", {})];
  const choices = options.map((option, index) =>
    button(wording(option.label), index < 9 && String(index + 1), () => tick(option.name), { tabIndex: -1 }),
  );
  let isShareEdited = draft.share !== undefined;
  // What the % key needs to tell a typed share from the reading: the reading `before` the typing began, the start of
  // the field that the typing has `kept`, the `digits` that picked choices, and the field's `last` value.
  let typing;

  const edited = (input, saved) => (input.value === saved ? undefined : input.value);
  const edits = () => ({
    reading: edited(reading, savedReading),
    comment: edited(comment, savedComment),
    share: isShareEdited && !disabled ? share.value : undefined,
  });
  const texts = () => ({ text: edits().reading, comment: edits().comment });
  const marking = (fraction) => ({ ...texts(), action: "mark", fraction });
  const askTrial = following("trial", showTrial);

  async function partMarks() {
    if (share.checkValidity()) return marking(share.valueAsNumber / 100);
    share.select();
    throw new Refusal("Nothing was saved. The share must be a number from 0 to 100.");
  }

  // A % can reach the reading without its key, as on a touch screen.
  const endsWithShare = () => reading.value.endsWith("%") && view.unit !== "%" && !savedReading.includes("%");
  // The request that Enter sends.
  const request = () => (endsWithShare() ? typedPartMarks() : edits().share === undefined ? texts() : partMarks());

  // Returns the request for the % key. A share that was typed into the reading first moves to its own field.
  async function typedPartMarks() {
    const { before, kept, digits } = typing;
    const text = reading.value === kept ? kept : reading.value.replace(/%$/, "");
    if (text === kept && digits.length < 2) return partMarks();
    const [, corrected, percent] = (text.startsWith(kept) && TYPED_SHARE.exec(digits + text.slice(kept.length))) || [];
    ignoreSecondEnter();
    if (!percent || (corrected && digits)) {
      write(text);
      share.select();
      throw new Refusal(`Nothing was saved yet. If “${text}” is the reading, type the share and press Enter. If not, press Ctrl-Z.`);
    }
    [share.value, isShareEdited] = [Number(percent.replace(",", ".")), true];
    write(corrected ? kept + corrected.trimEnd() : before || savedReading);
    return partMarks();
  }

  function startTyping() {
    typing = { before: reading.value, kept: reading.value, digits: "", last: reading.value };
  }

  function onTyping({ data }) {
    const isReplaced = data === reading.value;
    if (isReplaced && typing.last && !typing.digits) typing.before = typing.last;
    if (isReplaced || !reading.value) typing.kept = "";
    typing.last = reading.value;
    tryOut();
  }

  function tryOut() {
    showTicks();
    askTrial({ item: view.item, ...(edits().share && share.validity.valid ? marking(share.valueAsNumber / 100) : texts()) });
  }

  function showTrial(trial) {
    const { part: tried } = trial;
    const needsReview = tried.waits && tried.waits !== part.waits;
    fill(
      earns,
      make("p.outcome", {}, make("b", {}, points(tried)), verdict(tried.status)),
      make("p", {}, tried.reasons.map((reason) => [wording(reason), " "])),
      needsReview && make("p.warning", {}, tried.waits),
    );
    earns.dataset.text = tried.typed;
    fill(accept, edits().share ? `Give ${share.value} %` : trial.reads ? "Accept this reading" : "Leave it as it is");
    fill(others, partsTable(trial.problem, open, { current: view.item.part }));
  }

  function write(text) {
    reading.value = text;
    tryOut();
    focus();
  }

  // A second press clears the choice.
  const tick = (name) => write(reading.value === name ? "" : name);

  function tickByDigit(digit) {
    const { before, digits, last } = typing;
    tick(options[digit - 1].name);
    Object.assign(typing, { before: digits ? before : last, digits: digits + digit });
  }

  function showTicks() {
    choices.forEach((choice, index) => (choice.ariaPressed = String(options[index].name === reading.value)));
  }

  function focus() {
    reading.focus({ preventScroll: true });
    reading.select();
    startTyping();
  }

  // Puts back the saved reading and share, and returns whether either had been edited.
  function revert() {
    if (reading.value === savedReading && !isShareEdited) return false;
    [share.value, isShareEdited] = [savedShare, false];
    write(savedReading);
    return true;
  }

  function onKey({ key, code, shiftKey, target }) {
    if (target === comment) return key === "Enter" && (edits().share ? () => (ignoreSecondEnter(), decide(request())) : focus);
    if (target === share) return { Enter: () => decide(partMarks()), "%": () => (ignoreSecondEnter(), decide(partMarks())) }[key];
    if (key === "Enter") return !target.matches("button, a") && (() => decide(request()));
    if (key === "Tab") return target === reading && !shiftKey && (() => (comment.focus(), comment.select()));
    // Where the unit is %, a typed "75%" is the student's answer.
    if (key === "%") return (view.unit !== "%" || reading.value === typing.kept) && (() => decide(typedPartMarks()));
    const digit = /^(?:Digit|Numpad)([1-9])$/.exec(code)?.[1];
    // Once a name such as H7/s6 is being typed, its digits are part of it.
    const isUntouched = target !== reading || reading.selectionEnd - reading.selectionStart === reading.value.length;
    if (options[digit - 1] && isUntouched) return () => tickByDigit(digit);
    return { ArrowUp: () => decide(marking(1)), ArrowDown: () => decide(marking(0)) }[key];
  }

  const accepted = part.accepted.length ? part.accepted.join("").split("; ") : [wording(part.right)];
  const why = part.waits ?? (view.holdsOthersUp && "The marks of other parts depend on this reading. Accept the reading, or correct it.");
  const rival = (text) => button(text || "blank", null, () => write(text), { tabIndex: -1 });
  const card = make(
    "section.card.box",
    {},
    make(
      "p.whose",
      {},
      make("a", { href: scriptOf(student.id) }, make("bdi", {}, student.name || student.id)),
      make("span.quiet", {}, [student.name && student.id, view.attempt && `attempt ${view.attempt}`].filter(Boolean).join(", ")),
      part.crop && make("span.quiet.place", {}, part.crop.place),
    ),
    make("h2", {}, `${view.problem.number}. `, wording(part.label), " ", wording(part.symbol)),
    why && make("p.why", { id: "why" }, why),
    part.lastWord && make("p.warning", { id: "last-word" }, part.lastWord),
    earlierDecision(view, decide, draft.comment !== undefined && savedComment && `The saved comment is “${savedComment}”. `),
    part.crop && crop(part.crop),
    make(
      "div.answer",
      {},
      make(
        "div",
        {},
        make("label", { htmlFor: "reading" }, part.crop ? "It reads" : "The answer"),
        make("div.entry", {}, reading, make("span.unit", {}, view.unit)),
        choices.length > 0 && make("p.choices", {}, choices),
        view.rivals.length > 0 && make("p.rivals.quiet", {}, "Or perhaps", view.rivals.map(rival)),
        !part.crop && view.handedIn !== savedReading && make("p.quiet", {}, "Handed in: ", make("bdi.typed", {}, view.handedIn)),
      ),
      make("div", {}, make("span.label", {}, "That earns"), earns),
      make("div", {}, make("span.label", {}, "Accepted"), make("p.accepted", { id: "accepted" }, accepted.map((range) => make("span", {}, range)))),
    ),
    make("div", {}, make("label", { htmlFor: "comment" }, "A comment that the student sees ", make("kbd", {}, "Tab")), comment),
    make(
      "div.actions",
      {},
      button(accept, "Enter", () => decide(request()), { className: "main" }),
      button("Full marks", "↑", () => decide(marking(1)), { disabled }),
      make("span.joined", {}, share, button("Part marks", "%", () => decide(endsWithShare() ? typedPartMarks() : partMarks()), { disabled })),
      button("No marks", "↓", () => decide(marking(0)), { disabled }),
      skip,
    ),
  );
  const problem = make(
    "section.card",
    {},
    make("h3", {}, `Problem ${view.problem.number}: ${view.problem.title}`),
    make("p.givens.quiet", {}, view.givens.map((given) => make("span", {}, wording(given)))),
    others,
  );
  [reading.value, comment.value, share.value] = [draft.reading ?? savedReading, draft.comment ?? savedComment, draft.share ?? savedShare];
  showTrial(view.trial);
  showTicks();
  if (isShareEdited || draft.reading !== undefined) tryOut();
  // The working comes first, because the box of the answer page is already shown above.
  const working = view.pictures.toSorted((a, b) => (a === part.crop?.picture) - (b === part.crop?.picture));
  return { elements: [card, problem, pages(working)], focus, onKey, edits, request, revert };
}
