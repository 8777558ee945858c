// The preview page: it keeps asking the server what to show, and sends it the variant and language that the lecturer chooses.

import { element, findings } from "./findings.js";

const PAUSE = 70; // ms between two questions
const PAUSE_WHEN_LOST = 1000;
const byId = (id) => document.getElementById(id);
let shown = { version: -1, paper: "" };
let variant = 1;
let isFinished = false;

function show(now) {
  if (now.paper !== shown.paper) showPaper(now.paper);
  if (now.variant !== shown.variant) variant = now.variant;
  document.title = `${now.fault ? "Fault in" : "Preview of"} ${now.target}`;
  byId("target").textContent = now.target;
  byId("variant").textContent = `Variant ${now.variant}`;
  byId("previous").disabled = now.variant === 1;
  if (!byId("language").length) {
    byId("language").append(...Object.entries(now.languages).map(([code, name]) => new Option(name, code)));
  }
  if (now.language !== shown.language) byId("language").value = now.language;
  showFault(now);
  byId("notes").replaceChildren(...now.notes.map((note) => element("p", "warning", note)));
  byId("check").replaceChildren(...findings(now));
  document.body.setAttribute("aria-busy", !(now.paper || now.fault));
  shown = now;
}

// The frame is not loaded again, which would flicker and lose the place that it is scrolled to.
function showPaper(html) {
  const frame = byId("paper").contentWindow;
  const { scrollX, scrollY } = frame;
  const paper = new DOMParser().parseFromString(html, "text/html");
  frame.document.documentElement.replaceWith(paper.documentElement);
  frame.scrollTo(scrollX, scrollY);
}

function showFault({ fault, paper }) {
  byId("fault").hidden = !fault;
  byId("paper").classList.toggle("stale", Boolean(fault));
  if (!fault) return;
  byId("fault").replaceChildren(
    element("p", "place", fault.place.join(", ")),
    element("p", "", fault.problem),
    element("p", "quiet", paper ? "Below is the last view that had no fault." : ""),
  );
}

function end(why) {
  Object.assign(byId("ended"), { textContent: why, hidden: !why });
}

async function follow() {
  let pause = PAUSE;
  try {
    const response = await fetch(`api/shown?version=${shown.version}`);
    if (!response.ok) throw new Error(response.statusText);
    const now = response.status === 200 ? await response.json() : null;
    if (isFinished) return;
    end("");
    if (now) queueMicrotask(() => show(now));
  } catch {
    if (isFinished) return;
    end("mechexam preview has stopped, so this page no longer follows the files. Start it again in the terminal.");
    pause = PAUSE_WHEN_LOST;
  }
  setTimeout(follow, pause);
}

// If it fails, `follow` says so.
const post = (name, data) => fetch(`api/${name}`, { method: "POST", body: JSON.stringify(data) }).catch(() => {});

byId("another").onclick = () => post("wish", { variant: ++variant });
byId("previous").onclick = () => post("wish", { variant: (variant = Math.max(1, variant - 1)) });
byId("language").onchange = (event) => post("wish", { variant, language: event.target.value });
byId("finish").onclick = async () => {
  isFinished = true;
  for (const control of document.querySelectorAll("button, select")) control.disabled = true;
  await post("finish", {});
  end("The preview has ended. You can close this tab.");
};
addEventListener("load", follow);
