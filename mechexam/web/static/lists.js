// The gallery, the students with their scripts, and the notices.

import { button, counted, crop, fill, link, make, pages, partsTable, points, scriptOf, verdict } from "./elements.js";
import { ask, following, tab } from "./server.js";

const STUDENTS_SHOWN = 100;

// Returns a key handler with which ↑ and ↓ move among the rows, which are buttons or links.
function stepping(rows) {
  return ({ key }) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[key];
    return step && (() => rows().at(Math.max(rows().indexOf(document.activeElement) + step, 0))?.focus());
  };
}

export async function galleryView(wanted, { open, visit, work }, row = 0) {
  const { page, pages: last, boxes } = await ask("gallery", { page: Number.parseInt(wanted) || 1 });
  const turn = (by) => page + by >= 1 && page + by <= last && (() => work(() => visit(`#gallery/${page + by}`)));
  const rows = boxes.map((box, index) =>
    make(
      "button.glance",
      { onclick: () => open(box.item, index) },
      crop(box),
      make(
        "span.read",
        {},
        make("span", {}, make("bdi.typed", {}, box.text || "blank"), " ", make("span.quiet", {}, box.unit)),
        make("span.quiet", {}, verdict(box.verdict), ` ${Math.floor(box.certainty * 1000) / 10} % sure`),
        make("bdi.quiet", {}, `${box.name || box.item.student}, ${box.item.problem}.${box.item.part}`),
      ),
    ),
  );
  const about = rows.length
    ? "The boxes that were read without a person, the least certain first. Open any to correct it."
    : "No box was read without a person.";
  const pager = [
    button("Back", "←", turn(-1) || null, { disabled: !turn(-1) }),
    make("span", { id: "page" }, `Page ${page} of ${last}`),
    button("On", "→", turn(1) || null, { disabled: !turn(1) }),
  ];
  const step = stepping(() => rows);
  return {
    elements: [
      make("div.lead", {}, make("p.quiet", {}, about), last > 1 && make("p.pager", {}, pager)),
      rows.length > 0 && make("section.card.rows", {}, rows),
    ],
    focus: () => rows[Math.min(row, rows.length - 1)]?.focus(),
    onKey: (event) => ({ ArrowLeft: turn(-1), ArrowRight: turn(1) })[event.key] ?? step(event),
  };
}

export async function studentsView({ visit, work }) {
  const list = make("section.card.rows", { id: "students" });
  const question = () => ({ text: search.value, most: STUDENTS_SHOWN });
  const find = following("students", show);
  const search = make("input", { id: "search", type: "search", autocomplete: "off", value: history.state?.text ?? "" });
  // The history keeps the text, so that Back from a script shows the same list.
  search.oninput = () => (history.replaceState(question(), ""), find(question()));

  function show({ students, count }) {
    const rows = students
      .filter((person) => person.marks || !person.isSpare)
      .map(({ id, name, paper, marks }) =>
        make(
          marks ? "a.student" : "p.student.quiet",
          marks ? { href: scriptOf(id) } : {},
          make("bdi", {}, id),
          make("bdi", {}, name),
          make("span.quiet", {}, paper),
          make("span.warning", {}, marks?.waiting && `${marks.waiting} to review`),
          make("span.number", {}, marks ? points(marks) : "no answers"),
        ),
      );
    const more = count > students.length && `And ${count - students.length} more. Search to find them.`;
    fill(list, rows, (more || !rows.length) && make("p.student.quiet", {}, more || "Nobody fits."));
  }

  async function openFirst() {
    const first = (await ask("students", question())).students.find((person) => person.marks);
    if (first) await visit(scriptOf(first.id));
  }

  show(await ask("students", question()));
  const step = stepping(() => [search, ...list.querySelectorAll("a")]);
  return {
    elements: [make("label", { htmlFor: "search" }, "Find a student by id, name or paper"), search, list],
    focus: () => (search.focus(), search.select()),
    onKey: (event) => (event.key === "Enter" ? event.target === search && (() => work(openFirst)) : step(event)),
  };
}

export async function scriptView(id, { open }, row = 0) {
  const { student, attempts, pictures, nameless } = await ask("script", { student: id });
  const rows = () => [...document.querySelectorAll("table.parts button")];
  const opening = (item) => open(item, Math.max(rows().indexOf(document.activeElement), 0));
  const problems = (attempt) =>
    attempt.problems.map((problem) =>
      make(
        "section.card",
        {},
        make("h3.spread", {}, `Problem ${problem.number}: ${problem.title}`, make("span", {}, points(problem))),
        partsTable(problem, opening, { withPictures: true }),
      ),
    );
  const heading = (attempt, index) =>
    attempts.length > 1 &&
    make("h3.spread", {}, `Attempt ${attempt.number}${index ? "" : ", which counts"}`, make("span", {}, points(attempt)));
  return {
    elements: [
      make("h2.spread", {}, make("bdi", {}, student.name || student.id), make("span", { id: "total" }, points(attempts[0]))),
      make(
        "p.quiet",
        {},
        [student.id, student.paper && `paper ${student.paper}`].filter(Boolean).join(", "),
        ". Open a part to correct it or to set its mark. ",
        nameless.map((item) => button("This is someone else's paper", null, () => open(item))),
      ),
      attempts.map((attempt, index) => [heading(attempt, index), problems(attempt)]),
      pages(pictures),
    ],
    focus: () => rows()[row]?.focus(),
    onKey: stepping(rows),
  };
}

export async function notesView({ open, decideNote }) {
  const { notes, settled } = await ask("notes", { tab });
  const groups = new Map();
  for (const note of notes) groups.set(note.heading, [...(groups.get(note.heading) ?? []), note]);
  const row = (text, ...buttons) => make("div.note", {}, make("p", {}, text), buttons);
  const noteRow = ({ item, student, picture }) =>
    row(
      item.message,
      picture && link(picture, "Page"),
      student && make("a", { href: scriptOf(student) }, "Script"),
      button("Leave it as it is", null, () => decideNote(item, "accept")),
    );
  const decidedRow = ({ item, about, said }) =>
    row(
      [about, make("i", {}, ` It was ${said}.`)],
      item.type === "note"
        ? button("Take that back", null, () => decideNote(item, "withdraw"))
        : button("Open", null, () => open(item)),
    );
  const group = (heading, rows) => [make("h3", {}, `${heading} (${rows.length})`), make("section.card.rows", {}, rows)];
  const about = notes.length
    ? "These notices have no place in the queue. Correct the cause in the answer files or in a student's script, or leave it as it is."
    : "There are no notices.";
  const rows = () => [...document.querySelectorAll(".note button")];
  return {
    elements: [
      make("p.quiet", {}, about),
      [...groups].map(([heading, members]) => group(heading, members.map(noteRow))),
      settled.length > 0 && group("Decided", settled.map(decidedRow)),
    ],
    onKey: stepping(rows),
  };
}
