// The event loop of one run. It holds the fakes' turns and timers, and runs them one at a time in the order asked for.
import type { Timers } from "../../../../bindings/support/turns.js";
import { mix } from "../../faults/seed.js";
import type { Hold } from "../plan.js";
import type { CallEvent, RunEvent } from "./events.js";
import { Queue, type Turn, type Waiting } from "./queue.js";
import { currentScene, here } from "./scene.js";

/** Chooses among two or more turns, of which the first is the usual one. */
export interface Order {
  pick(candidates: readonly Turn[]): Turn;
  ran?(turn: Turn): void;
}

/** Ids start at 2. A turn that is held until one of these waits for all other turns, or for timers too. */
export const afterTurns = 0;
export const afterTimers = 1;
const idFrom = (parent: number, ordinal: number): number => (mix(parent + mix(ordinal)) >>> 2) + 2;

const immediates = {};
export const commonLane = {};

/** Time passes while the loop is busy, too: after this many turns without a timer, a millisecond for every ten. */
const busyTurns = 1000;

export class Loop {
  readonly clocks: Timers[] = [];
  /** The reorderings that have happened, from which the run can be repeated. */
  readonly holds: Hold[] = [];
  /** The ids of the turns that ran while another could have. */
  readonly rivals: number[] = [];
  /** Stands for the sequence of turns so far. */
  digest = 0;
  time = 0;
  /** The milliseconds by which timers have overtaken other work. */
  lagged = 0;
  thread = 0;
  isLate = false;
  isInBackground = false;
  isPaused: ((turn: Waiting) => boolean) | undefined;

  readonly #queue = new Queue();
  readonly #idle: (() => void)[] = [];
  readonly #passedOver = new Set<number>();
  #order: Order | undefined;
  #lag = 0;
  #id = 2;
  #latest = 2;
  #children = 0;
  #synchronousCalls = 0;
  #threads = 0;
  #timers = 0;
  #lastTimerAt = 0;

  constructor(
    private readonly events: RunEvent[],
    private readonly onThrow: (error: unknown, isTested: boolean) => void,
  ) {}

  get turns(): number {
    return this.#queue.taken;
  }

  get hasDiskWork(): boolean {
    return this.#queue.waiting.some(({ isDisk, isTested }) => isDisk && isTested);
  }

  /** From here on `order` chooses. Without one, turns run as they were asked for. */
  follow(order: Order | undefined, lag = 0): void {
    this.#order = order;
    this.#lag = lag;
    for (const id of this.#passedOver) this.holds.push([id, afterTimers]);
    this.#passedOver.clear();
  }

  /** The id and thread of the next thing that the running turn starts. */
  branch(call: CallEvent | undefined): Pick<Turn, "id" | "thread"> {
    const thread = this.#children === 0 ? this.thread : ++this.#threads;
    if (call && call.turns++ === 0) call.thread = thread;
    return { id: idFrom(this.#id, this.#children++), thread };
  }

  post(kind: Waiting["kind"], task: () => void, lane?: object, label?: string, finish?: () => void): void {
    const { isTested, call } = currentScene()!;
    const { id, thread } = this.branch(call);
    const { phase, taken: born, waiting } = this.#queue;
    if (kind === "immediate") lane = immediates;
    const isDisk = kind === "effect";
    waiting.push({ kind, id, thread, task, context: here(), isTested, call, lane, label, finish, isDisk, phase, born });
  }

  whenIdle(task: () => void): void {
    const context = here();
    this.#idle.push(() => context.runInAsyncScope(task));
  }

  /** Runs one turn, or a task that waits for there to be none. It says which kind, or nothing if none is ready. */
  advance(): Turn["kind"] | undefined {
    const clock = this.#nextClock();
    const timer = clock && this.#timer(clock);
    const busy = (this.turns - this.#lastTimerAt - busyTurns) / 10;
    const isOverdue = timer !== undefined && timer.delay! <= busy && !this.isPaused;
    // A test that moves the clock itself waits in `#idle`, and the clock is then left to it.
    const mayFire =
      timer && this.#idle.length === 0 && !this.isPaused && (isOverdue || timer.delay! <= this.#lag - this.lagged);
    const candidates = this.#queue.candidates(mayFire ? timer : undefined, this.isPaused);
    if (isOverdue && candidates.includes(timer)) return this.#fire(clock!, timer, false);
    if (candidates.length === 0 || (candidates.length === 1 && candidates[0]!.delay! > 0)) return this.#runIdle();
    const turn = this.#choose(candidates);
    if (turn !== timer) return this.#run(turn as Waiting);
    this.lagged += timer.delay!;
    return this.#fire(clock!, timer, timer.delay! > 0);
  }

  /** The thread pool does not wait for JavaScript: its work can take effect just before a synchronous call. */
  beforeSynchronousCall(): void {
    const effects = (): Waiting[] => this.#queue.waiting.filter(({ kind }) => kind === "effect");
    if (!this.#order || this.isPaused || effects().length === 0) return;
    const [id, children, thread, isLate] = [this.#id, this.#children, this.thread, this.isLate];
    const call: Turn = { kind: "effect", id: idFrom(id + 1, this.#synchronousCalls++), thread };
    const synchronousCalls = this.#synchronousCalls;
    for (let turn; (turn = this.#choose([call, ...effects()])) !== call;) this.#run(turn as Waiting);
    const wasOvertaken = this.#record(call);
    [this.#id, this.#children, this.thread, this.isLate] = [id, children, thread, isLate];
    this.#synchronousCalls = synchronousCalls;
    if (wasOvertaken)
      this.events.push({ kind: "turn", thread, isLate: true, label: "the code goes on", call: undefined });
  }

  /** Moves time to the next timer, if there is one. */
  jump(): boolean {
    const clock = this.#nextClock();
    if (clock) this.#fire(clock, this.#timer(clock), false);
    return clock !== undefined;
  }

  #nextClock(): Timers | undefined {
    let first: Timers | undefined;
    let least = Infinity;
    for (const clock of this.clocks) {
      const delay = clock.untilNext() ?? Infinity;
      if (delay < least) [first, least] = [clock, delay];
    }
    return first;
  }

  #timer(clock: Timers): Turn {
    return { kind: "timer", id: idFrom(1, this.#timers), thread: -1 - this.#timers, delay: clock.untilNext()! };
  }

  #choose(candidates: readonly Turn[]): Turn {
    if (!this.#order || candidates.length === 1) return candidates[0]!;
    const turn = this.#order.pick(candidates);
    this.rivals.push(turn.id);
    for (let at = 0; candidates[at] !== turn; at++) this.#passedOver.add(candidates[at]!.id);
    return turn;
  }

  /** Notes that `turn` is next, and says whether it had been passed over. */
  #record(turn: Turn): boolean {
    this.#order?.ran?.(turn);
    const isLate = this.#passedOver.delete(turn.id);
    if (isLate) this.holds.push([turn.id, this.#latest]);
    this.digest = mix(this.digest + turn.id);
    this.#latest = turn.id;
    return isLate;
  }

  #enter(turn: Turn): void {
    this.#queue.take(turn);
    this.isLate = this.#record(turn);
    this.#synchronousCalls = 0;
    this.#id = turn.id;
    this.#children = 0;
    this.thread = turn.thread;
  }

  #run(turn: Waiting): Turn["kind"] {
    this.#enter(turn);
    const { kind, thread, label, call, finish } = turn;
    if (kind !== "effect" && (label !== undefined || this.isLate))
      this.events.push({ kind: "turn", thread, isLate: this.isLate, label, call });
    this.isInBackground = kind === "effect";
    try {
      turn.context.runInAsyncScope(turn.task);
    } catch (error) {
      this.onThrow(error, turn.isTested);
    }
    this.isInBackground = false;
    if (finish) {
      const { id } = this.branch(undefined);
      this.#queue.waiting.push({ ...turn, kind: "io", id, task: finish, finish: undefined, born: this.turns });
    }
    return kind;
  }

  #fire(clock: Timers, timer: Turn, overtakes: boolean): "timer" {
    this.#enter(timer);
    this.#timers++;
    this.#lastTimerAt = this.turns;
    this.time += timer.delay!;
    this.events.push({ kind: "timer", thread: timer.thread, isLate: this.isLate, time: this.time, overtakes });
    try {
      clock.runNext();
    } catch (error) {
      this.onThrow(error, true);
    }
    return "timer";
  }

  #runIdle(): "io" | undefined {
    const task = this.#idle.shift();
    try {
      task?.();
    } catch (error) {
      this.onThrow(error, true);
    }
    return task && "io";
  }
}
