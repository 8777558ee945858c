// Requests to the server.

// A request that was refused. It is a conflict if the item has changed since this tab showed it.
export class Refusal extends Error {
  constructor(message, isConflict = false) {
    super(message);
    this.isConflict = isConflict;
  }
}

// A duplicated tab inherits sessionStorage, so only a reload keeps the tab's name.
const isReloaded = performance.getEntriesByType("navigation")[0]?.type === "reload";
export const tab = (isReloaded && sessionStorage.getItem("tab")) || crypto.randomUUID().slice(0, 8);
sessionStorage.setItem("tab", tab);

const STOPPED = "mechexam review has stopped. Your earlier decisions are saved. Run it again, and open its new address.";

export async function ask(name, question = {}) {
  // Under the page's own policy, some browsers would withhold the origin, which the server checks.
  const request = { method: "POST", body: JSON.stringify(question), referrerPolicy: "same-origin" };
  const response = await fetch(`api/${name}`, request).catch(() => null);
  if (!response || response.status === 403) throw new Refusal(STOPPED);
  const answer = await response.json().catch(() => ({ refusal: "That failed. The terminal says why." }));
  if (!response.ok) throw new Refusal(answer.refusal, response.status === 409);
  return answer;
}

// Returns a function that asks the server while the marker types. Only the answer to its latest request is shown.
export function following(name, show) {
  let latest = 0;
  return async (question) => {
    const number = ++latest;
    const answer = await ask(name, question).catch(() => null);
    if (answer && number === latest) show(answer);
  };
}
