// What `check` found, as elements. Everything that a file says goes in as text.

export function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

export function findings({ checked, is_checking, fault }) {
  if (is_checking) return [element("p", "quiet", "Checking…")];
  if (!checked) return fault ? [element("p", "quiet", "The check runs once the fault is corrected.")] : [];
  if (checked.problem) return [element("p", "fault", [checked.place.join(", "), checked.problem].filter(Boolean).join(": "))];
  const several = checked.families.length > 1;
  const remarks = (kind, key) => checked.families.flatMap(
    (found) => found[key].map((text) => element("p", kind, several ? `${name(found)}: ${text}` : text)),
  );
  return [
    ...(checked.ok ? [element("p", "good", "No faults.")] : remarks("fault", "faults")),
    ...remarks("warning", "warnings"),
    ...checked.families.flatMap((found) => [...(several ? [element("h3", "", name(found))] : []), ...figures(found)]),
  ];
}

const name = (found) => (found.problem ? `Problem ${found.problem}, ${found.family}` : found.family);
const percent = (share, digits = 0) => `${(100 * share).toFixed(digits)} %`;

function number(value) {
  const rounded = Number(value.toPrecision(4));
  return (Math.abs(rounded) >= 1e6 ? rounded.toExponential() : String(rounded)).replaceAll("-", "−");
}

function figures(found) {
  const distinct = `${found.distinct_is_exact ? "" : "up to about "}${found.distinct.toLocaleString("en")}`;
  return [
    element("p", "quiet", `${found.variants} variants tried, of ${distinct} distinct ones. `
      + `${found.answers_marked} answers marked; ${found.examples} worked example(s).`),
    ...table(["Answer", "Least", "Most", "Range"], found.numbers.map((one) => [
      one.unit ? `${one.name} [${one.unit}]` : one.name, number(one.least), number(one.most), `±${percent(one.median_width, 1)}`,
    ])),
    ...table(["Choice", "Right in"], found.choices.flatMap(
      (one) => Object.entries(one.shares).map(([answer, share]) => [`${one.name}: ${answer}`, percent(share)]),
    )),
    ...table(["Mistake", "Shows in", "Looks right in"], found.mistakes.map((one) => [one.name, percent(one.shows), percent(one.hidden)])),
    ...table(["Draws rejected because", "Share"], Object.entries(found.rejections).map(([why, share]) => [why, percent(share, 1)])),
    ...table(["A student who works nothing", "Scores"], found.non_workers.map((one) => [one.name, percent(one.scores, 1)])),
  ];
}

function table(headings, rows) {
  const row = (tag, cells) => element("tr", "", ...cells.map((cell) => element(tag, "", cell)));
  return rows.length ? [element("table", "", row("th", headings), ...rows.map((cells) => row("td", cells)))] : [];
}
