// A call is written once, as the requests that Node would give its thread pool. Each form runs those in its own way.
import { abortError } from "../../support/errors.js";
import { later } from "../../support/later.js";
import { inBackground, isDirected } from "../../support/turns.js";
import type { Machine } from "./machine.js";

/** Yields work to be done or a promise to wait for, and is given the result. */
export type Task<V = void> = Generator<(() => unknown) | Promise<unknown>, V, unknown>;

export interface Caller {
  readonly machine: Machine;
  readonly form: "sync" | "callback" | "promise";
}

/** Throws if its arguments are wrong. Nothing else happens until its task is run. */
export type Call = (caller: Caller, ...args: unknown[]) => Task<unknown>;

export function* job<V>(work: () => V): Task<V> {
  return (yield work) as V;
}

export function* awaited<V>(value: V): Task<Awaited<V>> {
  return (yield Promise.resolve(value)) as Awaited<V>;
}

/** A generator function that is made for one call is slow, and keeps its disk from being collected young. */
export function* mapped<V, R>(task: Task<V>, change: (value: V) => R): Task<R> {
  return change(yield* task);
}

/** Runs `cleanUp` after `task`, and prefers the first failure. */
export function* followedBy<V>(task: Task<V>, cleanUp: () => Task<unknown>): Task<V> {
  let value: V;
  try {
    value = yield* task;
  } catch (error) {
    try {
      yield* cleanUp();
    } catch {
      throw error;
    }
    throw error;
  }
  yield* cleanUp();
  return value;
}

/** The synchronous forms take no notice of a signal. */
export function checkAborted({ form }: Caller, signal: AbortSignal | undefined): void {
  if (signal?.aborted && form !== "sync") throw abortError(signal);
}

/** Does the work of `task` until it ends or has to wait. */
function hurry<V>(task: Task<V>, state: ReturnType<Task<V>["next"]>): ReturnType<Task<V>["next"]> {
  while (!state.done && typeof state.value === "function") {
    let value: unknown;
    try {
      value = state.value();
    } catch (error) {
      state = task.throw(error);
      continue;
    }
    state = task.next(value);
  }
  return state;
}

export const runSync = <V>(task: Task<V>): V => hurry(task, task.next()).value as V;

/** Whether requests take a turn of the event loop each, or a whole call takes one microtask. */
export const takesTurns = (machine: Machine): boolean => machine.host !== undefined || isDirected();

/** Runs `task` only after the caller has gone on, so that a missing `await` shows. */
export function runLater<V>(
  machine: Machine,
  task: Task<V>,
  resolve: (value: V) => void,
  reject: (error: unknown) => void,
): void {
  const inTurns = takesTurns(machine);
  const proceed = (resume: () => ReturnType<Task<V>["next"]>, mayEnd = inTurns): void => {
    const end = (report: () => void): void => (mayEnd ? report() : later(report));
    let state: ReturnType<typeof resume>;
    try {
      state = inTurns ? resume() : hurry(task, resume());
    } catch (error) {
      return end(() => reject(error));
    }
    const { done, value } = state;
    if (done) return end(() => resolve(value));
    const next = (result: unknown): void => proceed(() => task.next(result));
    const fail = (error: unknown): void => proceed(() => task.throw(error));
    if (typeof value === "function") inBackground(value, (error, result) => (error ? fail(error) : next(result)));
    else void value.then(next, fail);
  };
  if (inTurns) proceed(() => task.next(), false);
  else later(() => proceed(() => task.next()));
}

export const promiseOf = <V>(machine: Machine, start: () => Task<V>): Promise<V> =>
  new Promise((resolve, reject) => runLater(machine, start(), resolve, reject));
