// The card that asks who owns a nameless paper or an unknown page.

import { button, earlierDecision, fill, make, pages, turnable } from "./elements.js";
import { ask, Refusal } from "./server.js";

const SHOWN = 4;
const named = (person) => (person.isSpare ? `Nameless paper ${person.paper}` : [person.id, person.name].filter(Boolean).join("  "));

function ownersOfPaper(students, text, item) {
  const known = students.filter((person) => !person.isSpare);
  const choices = known.map((person) => ({
    label: named(person),
    detail: person.marks && person.paper !== item.paper && "has other answers",
    owner: { student: person.id },
  }));
  if (text && !known.some((person) => person.id.toLowerCase() === text.toLowerCase())) {
    choices.push({ label: `File it under the id “${text}”`, owner: { student: text } });
  }
  return text ? choices : [{ label: `Leave it under ${item.handed_in}`, owner: { student: item.handed_in } }];
}

function ownersOfPage(students, text) {
  const choices = students.flatMap((person) => {
    const choice = (page, what) => ({ label: named(person), detail: `${what}, paper ${person.paper}`, owner: { student: person.id, page } });
    const answerPages = (isThere, note) =>
      person.pages.flatMap((has, index) =>
        has === isThere ? [choice(index + 1, `Answer page${person.pages.length > 1 ? ` ${index + 1}` : ""}${note}`)] : [],
      );
    const working = person.paper && person.marks ? [choice(0, "Working")] : [];
    return [...answerPages(false, ""), ...working, ...answerPages(true, ", in place of their answers")];
  });
  return text ? choices : [{ label: "Ignore this page", owner: {} }];
}

export function ownerCard(view, { decide, skip }, draft) {
  const isPage = view.item.type === "page";
  const search = make("input", { id: "owner", type: "text", autocomplete: "off", maxLength: 100, oninput: find });
  const list = make("ul.owners", { role: "listbox" });
  let choices = [];
  let chosen = -1;
  let finding = Promise.resolve();

  function find() {
    const text = search.value.trim();
    const found = text ? ask("students", { text, most: SHOWN }) : Promise.resolve({ students: [] });
    list.ariaBusy = "true";
    finding = found.then(({ students, count }) => {
      if (text !== search.value.trim()) return;
      choices = (isPage ? ownersOfPage : ownersOfPaper)(students, text, view.item);
      // Enter alone must never give work to a student only because they are first in the list.
      const isSure = (count === 1 && text !== view.likeliest) || students[0]?.id.toLowerCase() === text.toLowerCase();
      choose(text && (isSure || (!count && choices.length)) ? 0 : -1);
      list.ariaBusy = "false";
    });
  }

  function choose(index) {
    chosen = Math.min(index, choices.length - 1);
    const rows = choices.map(({ label, detail, owner }, at) =>
      make(
        "li",
        { role: "option", ariaSelected: String(at === chosen), onclick: () => decide(owner) },
        make("bdi", {}, label),
        detail && make("span.quiet", {}, detail),
      ),
    );
    fill(list, rows.length ? rows : make("li.quiet", {}, "Nobody fits."));
  }

  // Returns the request for the chosen line, once the search for the typed text has ended.
  async function request() {
    await finding;
    if (chosen < 0) throw new Refusal("Type whose it is, or choose a line with ↓. Then press Enter.");
    return choices[chosen].owner;
  }

  const edits = () => ({ owner: ["", view.likeliest].includes(search.value.trim()) ? undefined : search.value });
  const onKey = ({ key, target }) =>
    ({
      ArrowDown: () => choose(chosen + 1),
      ArrowUp: () => choose(Math.max(chosen - 1, 0)),
      Enter: !target.matches("button, a") && (() => decide(request())),
    })[key];

  const card = make(
    "section.card",
    {},
    make("h2", {}, isPage ? "Whose page is this?" : `Whose is paper ${view.item.paper}?`),
    view.why.map((why) => make("p.why", {}, why)),
    earlierDecision(view, decide),
    make("label", { htmlFor: "owner" }, isPage ? "The student's id or name, or the paper's code" : "The student's id or name"),
    search,
    list,
    isPage && make("p.quiet", {}, "If this is an answer page, its boxes join the queue, and you type them from the picture."),
    make("div.actions", {}, button("Choose", "Enter", () => decide(request()), { className: "main" }), skip),
  );
  search.value = draft.owner ?? view.likeliest ?? "";
  find();
  const pictures = isPage ? turnable(view.item.picture) : pages(view.pictures);
  return { elements: [make("div.beside", {}, card, pictures)], focus: () => (search.focus(), search.select()), onKey, edits, request };
}
