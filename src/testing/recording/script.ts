import { remember } from "../../runtime/shared.js";
import { isAction, type Action, type Entry } from "./format.js";

/**
 * A list of entries as a replay works through it. Actions must come in order within their lane, and an event is due
 * when everything before it is done.
 */
export class Script {
  readonly #done = new Set<Entry>();
  readonly #positions = new Map<Entry, number>();
  /** In reverse, so that the next one is last. */
  readonly #lanes = new Map<number, Action[]>();
  readonly #settlements: Entry[] = [];
  #cursor = 0;

  constructor(
    private readonly entries: readonly Entry[],
    private readonly laneOf: (action: Action) => number,
  ) {
    for (let index = entries.length - 1; index >= 0; index--) {
      const entry = entries[index]!;
      this.#positions.set(entry, index);
      if (isAction(entry)) remember(this.#lanes, laneOf(entry), () => []).push(entry);
      else if (entry.event === "resolve" || entry.event === "reject") this.#settlements.push(entry);
    }
  }

  /** The first entry that is not done. */
  get next(): Entry | undefined {
    return this.entries[this.#cursor];
  }

  /** The recorded action that `action` has to be. */
  expected(action: Action): Action | undefined {
    return this.#lanes.get(this.laneOf(action))?.at(-1);
  }

  /** Whether a promise had settled before `action` that has not settled yet. */
  isEarly(action: Action): boolean {
    const settlement = this.#settlements.at(-1);
    return settlement !== undefined && this.#positions.get(settlement)! < this.#positions.get(action)!;
  }

  finish(entry: Entry): void {
    if (isAction(entry)) this.#lanes.get(this.laneOf(entry))!.pop();
    else if (entry === this.#settlements.at(-1)) this.#settlements.pop();
    this.#done.add(entry);
    while (this.#done.delete(this.entries[this.#cursor]!)) this.#cursor++;
  }
}
