// The marker's place in the review queue, and the list that shows the queue.

import { make } from "./elements.js";

const AROUND = 60; // entries listed before and after the present one
export const nameOf = (item) => JSON.stringify(item);

export class Queue {
  entries = [];
  #passed = new Set();

  indexOf(item) {
    const name = nameOf(item);
    return this.entries.findIndex((entry) => nameOf(entry.item) === name);
  }

  // Returns the most urgent item that has not been skipped. After the last item, the skipped items come again.
  next() {
    const entry = this.entries.find(({ item }) => !this.#passed.has(nameOf(item)));
    if (!entry) this.#passed.clear();
    return (entry ?? this.entries[0])?.item;
  }

  skip(item) {
    this.#passed.add(nameOf(item));
  }

  jumpTo(wanted) {
    this.#passed = new Set(this.entries.slice(0, Math.max(this.indexOf(wanted), 0)).map(({ item }) => nameOf(item)));
  }

  list(current, jump) {
    const at = this.indexOf(current);
    const first = Math.max(at - AROUND, 0);
    const rows = this.entries.slice(first, at + AROUND + 1).map((entry, offset, shown) => {
      const isFirst = entry.heading !== shown[offset - 1]?.heading;
      const size = isFirst && this.entries.filter((other) => other.heading === entry.heading).length;
      return [
        isFirst && make("h3.spread", {}, entry.heading, make("span", {}, String(size))),
        make(
          "button",
          { onclick: () => jump(entry.item), tabIndex: -1, ariaCurrent: String(first + offset === at) },
          make("bdi", {}, entry.title),
          make("span.quiet", {}, entry.detail),
        ),
      ];
    });
    return make("aside", { id: "queue" }, rows);
  }
}
