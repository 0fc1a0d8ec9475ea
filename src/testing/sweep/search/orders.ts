// The ways of choosing an order. No one of them finds every kind of race soon, so a sweep takes them in turn.
import { draw } from "../../faults/seed.js";
import type { Hold } from "../plan.js";
import { afterTurns, type Order } from "../stage/loop.js";
import type { Turn } from "../stage/queue.js";

export type Random = () => number;

/** The numbers for one order. They depend on nothing but the two arguments. */
export function randomFor(seed: number, index: number): Random {
  let count = 0;
  return () => draw(seed, index, count++);
}

export const oneOf = <T>(items: readonly T[], random: Random): T => items[Math.floor(random() * items.length)]!;

const isEarlyTimer = ({ delay = 0 }: Turn): boolean => delay > 0;

/** The usual order but for `holds`. */
export function holding(holds: readonly Hold[]): Order {
  if (holds.length === 0) return { pick: (candidates) => candidates[0]! };
  const waits = new Map(holds);
  const done = new Set<number>();
  const isFree = ({ id }: Turn): boolean => !waits.has(id) || done.has(waits.get(id)!);
  return {
    ran: ({ id }) => void done.add(id),
    pick(candidates) {
      const free = candidates.find(isFree);
      if (free && !isEarlyTimer(free)) return free;
      return candidates.find(({ id }) => waits.get(id) === afterTurns) ?? free ?? candidates[0]!;
    },
  };
}

/**
 * Probabilistic concurrency testing (Burckhardt et al., ASPLOS 2010): the thread of highest priority runs, and at a few
 * of the `length` choices it drops below all others.
 */
function byPriority(random: Random, length: number): Order {
  const priorities = new Map<number, number>();
  const drops = new Set(Array.from({ length: Math.floor(random() * 4) }, () => Math.floor(random() * length)));
  const priorityOf = ({ thread }: Turn): number =>
    priorities.get(thread) ?? priorities.set(thread, random()).get(thread)!;
  const highest = (turns: readonly Turn[]): Turn => turns.reduce((a, b) => (priorityOf(b) > priorityOf(a) ? b : a));
  let choices = 0;
  return {
    pick(candidates) {
      if (drops.has(choices++)) priorities.set(highest(candidates).thread, -choices);
      return highest(candidates);
    },
  };
}

/** The usual order, in which a turn or two take very long. */
function withStragglers(random: Random, length: number): Order {
  const moments = new Set(Array.from({ length: random() < 0.7 ? 1 : 2 }, () => Math.floor(random() * length)));
  const stragglers = new Set<number>();
  let choices = 0;
  return {
    pick(candidates) {
      const isFree = ({ id }: Turn): boolean => !stragglers.has(id);
      if (moments.has(choices++)) stragglers.add((candidates.find(isFree) ?? candidates[0]!).id);
      return candidates.find(isFree) ?? candidates[0]!;
    },
  };
}

/** `length` is about how many choices a run has. */
export function randomOrder(index: number, random: Random, length: number): Order {
  if (index % 3 === 0) return byPriority(random, length);
  return index % 3 === 1 ? { pick: (candidates) => oneOf(candidates, random) } : withStragglers(random, length);
}
