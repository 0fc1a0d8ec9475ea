// How the fakes wait, and where a sweep takes over. Left alone, turns run in the order in which they were asked for
// and every step succeeds. Inside a sweep's run, its director chooses instead.

/** One request to the kernel, or one piece of a transfer: the least that can fail, fall short or be overtaken. */
export interface Step {
  readonly device: "disk" | "network" | "process";
  /** The system call, such as "open", "write" or "rename". */
  readonly name: string;
  /** The path, address or URL, for the timeline. A descriptor is given by its path. */
  readonly target?: string;
  /** The second path of a rename, link or copy. */
  readonly dest?: string;
  /** How many bytes it is about to move, where the system may move fewer. */
  readonly bytes?: number;
  /** The code of its usual error, where it can fail. */
  readonly code?: string;
}

/** What a sweep makes of a step: it fails with `code` and does nothing, or it moves only `limit` bytes, at least one. */
export type Verdict =
  { readonly code: string; readonly limit?: undefined } | { readonly code?: undefined; readonly limit: number };

/** A fake clock, as a sweep moves it. */
export interface Timers {
  /** The milliseconds until the next timer is due, or nothing if none is set. */
  untilNext(): number | undefined;
  /** Moves time to that timer and runs it alone, at once, in the context that set it. What it throws is passed on. */
  runNext(): void;
  /** Whether any timer would keep a process alive. */
  hasRef(): boolean;
}

/** One disk that a restart could find. */
export interface Survivor {
  /** What did not reach it, such as "the 3 bytes written to /a.tmp". */
  readonly lost: readonly string[];
  /** Makes the fake hold just this, with no descriptor open. It can be called again, and after another's. */
  restore(): void;
}

/** A fake disk, as a sweep cuts its power. */
export interface Storage {
  /** Counts all that it holds now as safely stored. */
  sync(): void;
  /** The different disks that losing power now could leave, least lost first, and whether more than `most` exist. */
  survivors(most: number): { readonly found: readonly Survivor[]; readonly hasMore: boolean };
}

export interface Director {
  turn(task: () => void, lane: object | undefined, label: string | undefined): void;
  immediate(task: () => void): void;
  background(work: () => void, finish: () => void): void;
  idle(task: () => void): void;
  step(about: Step): Verdict | undefined;
  enlist(part: Timers | Storage): void;
}

/** The member by which a sweep knows a `fakeSystem`, also in a spread or a wrapper. */
export const systemMark: unique symbol = Symbol.for("policybind.system.1") as never;

interface Shared {
  /** Finds the director of the code that is running. The first sweep that needs one sets it. */
  director?: () => Director | undefined;
  waiting: number;
  started: number;
}

const key = Symbol.for("policybind.turns.1");
export const turns: Shared = ((globalThis as { [key]?: Shared })[key] ??= { waiting: 0, started: 0 });

/** Whether the running code belongs to a sweep that chooses its orders and steps. */
export const isDirected = (): boolean => turns.director?.() !== undefined;

/** Test runners fake timers and immediates, but not ports. */
function post(task: () => void): void {
  const Channel =
    globalThis.MessageChannel ?? globalThis.process?.getBuiltinModule("node:worker_threads").MessageChannel;
  const { port1, port2 } = new Channel();
  (port1 as unknown as { onmessage: () => void }).onmessage = () => {
    port1.close();
    task();
  };
  port2.postMessage(undefined);
}

/**
 * Runs `task` in a later turn of the event loop, in the caller's context, once every promise that can settle has.
 * Tasks of one `lane`, such as one end of a connection, keep their order; all that name none share one. A `label`, such
 * as "the reply to GET /a arrives", puts the turn in a sweep's timeline.
 */
export function nextTurn(task: () => void, lane?: object, label?: string): void {
  const director = turns.director?.();
  if (director) return director.turn(task, lane, label);
  turns.waiting++;
  post(() => {
    turns.waiting--;
    turns.started++;
    task();
  });
}

/** Runs `task` where Node would run an immediate. */
export function nextImmediate(task: () => void): void {
  const director = turns.director?.();
  if (director) director.immediate(task);
  else nextTurn(task);
}

/**
 * Does `work` as Node's thread pool would: it takes effect at some later moment, and `finish` hears of it in a turn of
 * its own. `work` is synchronous, and runs none of the user's code.
 */
export function inBackground<T>(work: () => T, finish: (error: unknown, value?: T) => void): void {
  let ending: [error: unknown, value?: T];
  const act = (): void => {
    try {
      ending = [null, work()];
    } catch (error) {
      ending = [error];
    }
  };
  const director = turns.director?.();
  if (director) director.background(act, () => finish(...ending));
  else nextTurn(() => (act(), finish(...ending)));
}

/** Runs `task` once the work of `nextTurn` has died down too, so that a fake clock does not overtake other fakes. */
export function whenIdle(task: () => void): void {
  const director = turns.director?.();
  if (director) return director.idle(task);
  const before = turns.started;
  post(() => (turns.waiting > 0 || turns.started !== before ? whenIdle(task) : task()));
}

/** Called just before a step takes effect. Once the power is cut it throws, and the step must change nothing. */
export const step = (about: Step): Verdict | undefined => turns.director?.()?.step(about);

/** Called by a clock or a disk as it is made. It says whether a sweep has taken it. */
export function enlist(part: Timers | Storage): boolean {
  const director = turns.director?.();
  director?.enlist(part);
  return director !== undefined;
}
