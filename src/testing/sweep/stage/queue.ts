// Node's event loop as a set of rules: of the turns that are waiting, which could come next?
import type { AsyncResource } from "node:async_hooks";
import type { CallEvent } from "./events.js";

/** An effect is the thread pool's doing, and runs no JavaScript. */
export type TurnKind = "effect" | "io" | "immediate" | "timer";

export interface Turn {
  readonly kind: TurnKind;
  /** Made from the id of the turn that asked for it, so it stays the same when unrelated turns change places. */
  readonly id: number;
  /** The first turn that a turn asks for carries on its thread. Each other one starts a new thread. */
  readonly thread: number;
  /** For a timer, the milliseconds until it is due. */
  readonly delay?: number;
}

export interface Waiting extends Turn {
  readonly task: () => void;
  readonly context: AsyncResource;
  readonly isTested: boolean;
  readonly call: CallEvent | undefined;
  readonly lane?: object;
  readonly label?: string;
  /** For an effect, what runs in the turn that reports it. */
  readonly finish?: () => void;
  readonly isDisk: boolean;
  /** The phase in which it was asked for, and how many turns had run by then. */
  readonly phase: number;
  readonly born: number;
}

/** Phases are counted on through the iterations, so the remainder by three says which one a number is. */
const phases = { timer: 0, io: 1, immediate: 2 };
const firstFrom = (phase: number, kind: keyof typeof phases): number => phase + ((phases[kind] - (phase % 3) + 3) % 3);

/** No thread waits for ever: a loop that polls for another's work must come to an end. */
const patience = 200;

export class Queue {
  readonly waiting: Waiting[] = [];
  /** A run starts as an immediate would, from where any kind of turn can come first. */
  phase = phases.immediate;
  taken = 0;

  #phaseOf(turn: Turn): number {
    if (turn.kind === "effect") return this.phase;
    if (turn.kind === "timer") return firstFrom(turn.delay! > 0 ? this.phase + 1 : this.phase, "timer");
    // What is started in a phase does not finish in that same one.
    return firstFrom(Math.max(this.phase, (turn as Waiting).phase + 1), turn.kind);
  }

  /** Those that could be next, the usual one first. I/O can take any time, but nothing skips an immediate's phase. */
  candidates(timer: Turn | undefined, isPaused: ((turn: Waiting) => boolean) | undefined): Turn[] {
    const awake = isPaused ? this.waiting.filter((turn) => !isPaused(turn)) : this.waiting;
    const isDue = timer !== undefined && timer.delay! <= 0;
    const immediate = awake.find(({ kind }) => kind === "immediate");
    const last = !immediate ? Infinity : isDue && this.phase % 3 === 0 ? this.phase : this.#phaseOf(immediate);
    const lanes = new Set<object>();
    const found: Turn[] = awake.filter((turn) => {
      if (turn.lane && lanes.size === lanes.add(turn.lane).size) return false;
      return this.#phaseOf(turn) <= last;
    });
    if (found[0] && this.taken - (found[0] as Waiting).born > patience + 2 * awake.length) return [found[0]];
    if (!timer || this.#phaseOf(timer) > last) return found;
    return isDue ? [timer, ...found] : [...found, timer];
  }

  take(turn: Turn): void {
    this.phase = this.#phaseOf(turn);
    this.taken++;
    if (turn.kind !== "timer") this.waiting.splice(this.waiting.indexOf(turn as Waiting), 1);
  }
}
