// What all the views are built from. Text only ever becomes text nodes, so nothing that was typed can be markup.

// Returns a new element. `name` is a tag with any classes, such as "p.quiet".
export function make(name, properties, ...children) {
  const [tag, ...classes] = name.split(".");
  const made = Object.assign(document.createElement(tag), properties);
  made.classList.add(...classes);
  return fill(made, ...children);
}

export const element = (id) => document.getElementById(id);

export function fill(parent, ...children) {
  parent.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return parent;
}

// Shows a message at the foot of the page, in place of the last one unless `isAdded`.
export function say(text, isWarning = false, isAdded = false) {
  fill(element("said"), isAdded && element("said").firstChild, make(isWarning ? "span.alarm" : "span", {}, text));
}

export function button(label, key, onclick, properties = {}) {
  return make("button", { type: "button", onclick, ...properties }, label, key && make("kbd", {}, key));
}

export function wording(pieces) {
  return pieces.map((piece) =>
    Array.isArray(piece) ? [make("i", {}, piece[0]), piece[1] && make("sub", {}, piece[1])] : piece,
  );
}

export const number = (value) => String(Math.round(value * 100) / 100);
export const points = (marks) => `${number(marks.points)} / ${number(marks.maxPoints)}`;
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
export const scriptOf = (student) => `#students/${encodeURIComponent(student)}`;

const STATUSES = {
  correct: "✓ Right",
  "follow-through": "→ Follow-through",
  mistake: "△ Known mistake",
  wrong: "✗ Wrong",
  blank: "○ Blank",
  "not-accepted": "✗ Not accepted",
  unreadable: "? Unreadable",
  overridden: "✎ Manual mark",
  dropped: "⊘ Dropped",
};

// Returns the line that says what was decided on an item and by whom, with a button that takes the decision back.
export function earlierDecision({ decided, markers }, decide, more) {
  const withdraw = decided && button("Take that back", null, () => decide({ action: "withdraw" }));
  return (decided || markers) && make("p.decided", {}, decided && `This was ${decided}. `, markers && `${markers} `, more, withdraw);
}

export function verdict(status) {
  return make(`span.verdict.${status}`, {}, STATUSES[status]);
}

const address = (picture) => `pictures/${picture.split("/").map(encodeURIComponent).join("/")}`;

const MARGIN = 0.005; // of the page, for writing that strays from its row
const isWholePage = (outline) => outline[3] > 0.5;

export function crop({ picture, outline }) {
  if (isWholePage(outline)) return turnable(picture);
  const [left, top, width, height] = outline.map((share, index) => share + (index < 2 ? -MARGIN : 2 * MARGIN));
  const image = make("img", { src: address(picture), alt: "The box, as it was scanned" });
  const frame = make("div.crop", {}, image);
  // Until the picture has loaded, its shape is assumed to be that of a straightened page.
  const shape = () => (frame.style.aspectRatio = (width / height) * (image.naturalWidth / image.naturalHeight || 0.7527));
  shape();
  image.onload = shape;
  image.onerror = () => frame.replaceWith(make("p.warning", {}, "The picture is missing. Run mechexam grade again."));
  Object.assign(image.style, { width: `${100 / width}%`, transform: `translate(${-100 * left}%, ${-100 * top}%)` });
  return frame;
}

export function link(picture, content) {
  return make("a.page", { href: address(picture), target: "_blank", rel: "noreferrer" }, content);
}

function page(picture) {
  const image = make("img", { src: address(picture), alt: "A scanned page", loading: "lazy" });
  return link(picture, image);
}

// Returns a page with a button that turns it, because a page that was not recognised may lie any way up.
export function turnable(picture) {
  const shown = page(picture);
  let turns = 0;
  const turn = () => ((shown.firstChild.style.rotate = `${++turns * 90}deg`), shown.firstChild.classList.toggle("sideways"));
  return make("div.turnable", {}, shown, button("Turn", null, turn));
}

export function pages(pictures) {
  return pictures.length > 0 && make("section.pages", {}, make("h3", {}, "Scanned pages"), pictures.map(page));
}

export function partsTable(problem, open, { current = null, withPictures = false } = {}) {
  const rows = problem.parts.map((part) => {
    const name = part.symbol.length ? part.symbol : part.label;
    const typed = make("bdi.typed", {}, part.typed || "–");
    const details = withPictures && [
      part.crop && !isWholePage(part.crop.outline) && crop(part.crop),
      make("p.quiet", {}, part.waits ?? part.reasons.map((reason) => [wording(reason), " "])),
      part.comment && make("p.comment", {}, part.comment),
      part.lastWord && make("p.quiet", {}, part.lastWord),
    ];
    const reader = withPictures && part.crop && make("span.quiet", {}, ` read by a ${part.readBy}`);
    const cells = [
      make("th", {}, make("button.plain", { onclick: () => open(part.item), title: "Open this answer" }, wording(name))),
      make("td", {}, typed, reader, details),
      make("td.right-value", {}, wording(part.right)),
      make("td", {}, verdict(part.status)),
      make("td.number", {}, points(part)),
    ];
    return make(part.item.part === current ? "tr.current" : "tr", {}, cells);
  });
  const headings = ["Part", "Answer", "Right value", "Verdict", "Points"].map((text) => make("th", {}, text));
  return make(withPictures ? "table.parts.pictured" : "table.parts", {}, make("thead", {}, make("tr", {}, headings)), make("tbody", {}, rows));
}
