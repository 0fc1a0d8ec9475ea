// The director of one run: what the fakes' turns and steps come to.
import type { Step, Storage, Timers, Verdict } from "../../../../bindings/support/turns.js";
import { isExit, type Ending } from "../ending.js";
import type { CallEvent, RunEvent } from "./events.js";
import { commonLane, Loop } from "./loop.js";
import type { Mishaps } from "./mishaps.js";
import { Pump, type Limits, type Stop } from "./pump.js";
import { currentScene, type Host } from "./scene.js";

/** What the code under test is thrown once its power is cut, since JavaScript cannot be stopped in any other way. */
export const powerCut = (): Error => Object.assign(new Error("The power was cut."), { name: "PowerCut" });

/** The most timers to run once a run is over. An interval would never end. */
export const mostLateTimers = 20;

export class Stage implements Host {
  readonly events: RunEvent[] = [];
  readonly disks: Storage[] = [];
  readonly loop = new Loop(this.events, (error, isTested) => this.#escape(error, false, isTested));
  readonly pump: Pump;
  /** The calls that made file streams, by path: a stream's later steps start from whatever code writes to it. */
  readonly streams = new Map<string, CallEvent>();
  /** Set while things can go wrong. */
  mishaps: Mishaps | undefined;
  onCrash: () => void = () => {};
  onExit: (error: unknown) => void = () => {};
  /** The first error that would have ended the process. */
  escape: { readonly error: unknown; readonly isRejection: boolean } | undefined;
  /** The code under test has been stopped, and reaches nothing any more. */
  isDead = false;
  hasSteps = false;
  #isClosed = false;

  constructor(readonly limits: Limits) {
    this.pump = new Pump(this.loop, limits);
  }

  note(kind: "crash" | "hasty"): void {
    this.events.push({ kind, thread: this.loop.thread, isLate: false });
  }

  noteEnd(ending: Ending): void {
    this.events.push({ kind: "end", ending, thread: this.loop.thread, isLate: false });
    this.pump.wake();
  }

  turn(task: () => void, lane: object | undefined, label: string | undefined): void {
    this.loop.post("io", task, lane ?? commonLane, label);
    this.pump.wake();
  }

  immediate(task: () => void): void {
    this.loop.post("immediate", task);
    this.pump.wake();
  }

  background(work: () => void, finish: () => void): void {
    this.loop.post("effect", work, undefined, undefined, finish);
    this.pump.wake();
  }

  idle(task: () => void): void {
    this.loop.whenIdle(task);
    this.pump.wake();
  }

  enlist(part: Timers | Storage): void {
    if ("survivors" in part) this.disks.push(part);
    else this.loop.clocks.push(part);
  }

  step(step: Step): Verdict | undefined {
    const scene = currentScene()!;
    if (!scene.isTested) return undefined;
    if (this.isDead && step.device === "disk") throw powerCut();
    if (!this.mishaps) return undefined;
    this.hasSteps = true;
    const call = this.#callOf(step, scene.call);
    if (call) call.steps++;
    const { thread, isLate, isInBackground } = this.loop;
    const verdict = this.mishaps.atStep(step, call, !isInBackground);
    if (verdict === "crash") {
      if (call) call.isCutOff = true;
      this.onCrash();
      throw powerCut();
    }
    this.events.push({ kind: "step", step, call, verdict, thread, isLate, isInBackground });
    return verdict;
  }

  #callOf({ target = "", name }: Step, call: CallEvent | undefined): CallEvent | undefined {
    const stream = this.streams.get(target);
    if (!stream || !/^(read|writev?|fsync|close)$/.test(name)) return call;
    const { args = [], handle } = call?.invocation ?? {};
    return handle || typeof args[0] === "number" || args[0] === target ? call : stream;
  }

  started(id: number, type: string, resource: object): void {
    if (!this.#isClosed) this.pump.real.add(id, type, resource);
  }

  escaped(error: unknown, isRejection: boolean): void {
    this.#escape(error, isRejection, currentScene()!.isTested);
  }

  #escape(error: unknown, isRejection: boolean, isTested: boolean): void {
    if (this.isDead && isTested) return;
    if (isExit(error)) return this.onExit(error);
    this.escape ??= { error, isRejection };
    this.pump.wake();
  }

  /** Stops the code under test. Its turns wait, so that the test's own state stays as it is now. */
  kill(): void {
    this.isDead = true;
    this.mishaps = undefined;
    this.loop.follow(undefined);
    this.loop.isPaused = ({ isTested }) => isTested;
    this.pump.wake();
  }

  /** Runs turns until `promise` has settled. An error that escapes meanwhile counts as its own. */
  async settle(promise: PromiseLike<unknown>): Promise<Ending | Stop> {
    let ending: Ending | undefined;
    const end = (how: Ending): void => ((ending = how), this.pump.wake());
    Promise.resolve(promise).then(
      (value) => end({ ok: true, value }),
      (error: unknown) => end({ ok: false, error }),
    );
    const stop = await this.pump.until(() => ending !== undefined || this.escape !== undefined);
    return ending ?? (this.escape ? { ok: false, error: this.escape.error } : stop);
  }

  /** Lets stopped code run into its `finally` blocks, where a package frees its queues and locks for the next run. */
  async unwind(): Promise<void> {
    this.kill();
    this.loop.isPaused = undefined;
    await this.pump.drain();
    for (let count = 0; count < mostLateTimers && this.loop.jump(); count++) await this.pump.drain();
  }

  close(): void {
    this.#isClosed = true;
    this.pump.close();
  }
}
