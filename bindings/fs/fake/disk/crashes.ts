import { Draft, fingerprint, type Image } from "./image.js";
import type { Change, Journal } from "./journal.js";

/** For each pending change, how many of its bytes are stored. */
type Fates = number[];
const [LOST, WHOLE] = [0, Infinity];

export interface Crash {
  readonly image: Image;
  readonly lost: string[];
}

/** The ways in which the pending changes can fare, where none is stored ahead of one that it must follow. */
class Outcomes {
  readonly #after: number[][];

  constructor(readonly changes: readonly Change[]) {
    const indexes = new Map(changes.map((change, index) => [change, index]));
    this.#after = changes.map(({ after }) => after.flatMap((change) => indexes.get(change) ?? []));
  }

  #isFree(fates: Fates, index: number): boolean {
    return this.#after[index]!.every((earlier) => fates[earlier] === WHOLE);
  }

  /** What is wished for each, as far as the order allows it. */
  #granted(wish: (index: number) => number): Fates {
    const fates: Fates = [];
    for (const index of this.changes.keys()) fates.push(this.#isFree(fates, index) ? wish(index) : LOST);
    return fates;
  }

  /** The extremes; then, latest first, each single loss and each point at which the hardware could have stopped. */
  *notable(): Generator<Fates> {
    const { changes } = this;
    yield this.#granted(() => WHOLE);
    yield this.#granted(() => LOST);
    yield this.#granted((index) => (changes[index]!.kind === "write" ? LOST : WHOLE));
    for (let at = changes.length - 1; at >= 0; at--)
      for (const fate of [LOST, ...(changes[at]!.cuts ?? [])])
        yield this.#granted((index) => (index === at ? fate : WHOLE));
    for (let at = changes.length - 1; at > 0; at--) yield this.#granted((index) => (index < at ? WHOLE : LOST));
  }

  /** Counts through them all, as an odometer does. */
  *all(): Generator<Fates> {
    let fates = this.#granted(() => WHOLE);
    for (;;) {
      yield fates;
      const at = fates.findLastIndex((fate) => fate !== LOST);
      if (at < 0) return;
      const before = fates;
      const next = Math.max(LOST, ...(this.changes[at]!.cuts ?? []).filter((cut) => cut < before[at]!));
      fates = this.#granted((index) => (index < at ? before[index]! : index === at ? next : WHOLE));
    }
  }
}

function crashOf(base: Image, changes: readonly Change[], fates: Fates): Crash {
  const draft = new Draft(new Map(base));
  const lost: string[] = [];
  for (const [index, change] of changes.entries()) {
    const kept = fates[index]!;
    if (kept !== LOST) change.apply(draft, kept);
    if (kept !== WHOLE) lost.push(change.describe(kept));
  }
  return { image: draft.image, lost };
}

/** At most `most` different disks that losing power now could leave, least lost first. */
export function crashesOf(journal: Journal, most: number): { found: Crash[]; hasMore: boolean } {
  const outcomes = new Outcomes([...journal.pending]);
  const tried = new Set<string>();
  const found = new Map<string, Crash>();
  // Many outcomes look the same, as when a file is lost with its name. The search for different ones has to end.
  const mostTries = Math.max(1024, most * 16);
  const isComplete = [outcomes.notable(), outcomes.all()].every((candidates) => {
    for (const fates of candidates) {
      if (tried.has(fates.join())) continue;
      if (tried.add(fates.join()).size > mostTries) return false;
      const crash = crashOf(journal.image, outcomes.changes, fates);
      const key = fingerprint(crash.image);
      const same = found.get(key);
      if (!same && found.size >= most) return false;
      if (!same || crash.lost.length < same.lost.length) found.set(key, crash);
    }
    return true;
  });
  return { found: [...found.values()].sort((a, b) => a.lost.length - b.lost.length), hasMore: !isComplete };
}
