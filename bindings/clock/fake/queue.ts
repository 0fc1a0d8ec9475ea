/** Something that is to happen at a time. */
export interface Entry {
  due: number;
  /** Of two that are due together, the one that was added first comes first. */
  order: number;
  /** Where it is in the heap, or -1. */
  index: number;
}

const isBefore = (a: Entry, b: Entry): boolean => a.due < b.due || (a.due === b.due && a.order < b.order);

/** A binary heap from which any entry can be removed. */
export class Queue<E extends Entry> {
  readonly entries: E[] = [];
  #added = 0;

  get first(): E | undefined {
    return this.entries[0];
  }

  add(entry: E, due: number): void {
    this.remove(entry);
    entry.due = due;
    entry.order = this.#added++;
    this.#settle(entry, this.entries.length);
  }

  remove(entry: E): void {
    if (entry.index < 0) return;
    const last = this.entries.pop()!;
    if (last !== entry) this.#settle(last, entry.index);
    entry.index = -1;
  }

  /** Moves the gap at `at` up or down until `entry` fits in it. */
  #settle(entry: E, at: number): void {
    const { entries } = this;
    for (;;) {
      const [parent, left, right] = [entries[(at - 1) >> 1], entries[2 * at + 1], entries[2 * at + 2]];
      const child = right && isBefore(right, left!) ? right : left;
      const other = at > 0 && isBefore(entry, parent!) ? parent : child && isBefore(child, entry) ? child : undefined;
      if (!other) break;
      entries[at] = other;
      [at, other.index] = [other.index, at];
    }
    entries[(entry.index = at)] = entry;
  }
}
