// One run, from making its binding to the last check.
import { isPromise } from "../../doubles/call.js";
import { findDouble, registry } from "../../doubles/registry.js";
import type { Via } from "../../faults/fault.js";
import { wrapperOf } from "../../faults/injector.js";
import { later } from "../../node.js";
import { wrap } from "../../wrap.js";
import { isAssertion, isExit, isThenable, type Ending } from "../ending.js";
import type { Options, Outcome } from "../options.js";
import type { Plan } from "../plan.js";
import { blindWrapper } from "./blind-surface.js";
import { Checker } from "./checker.js";
import type { RunEvent } from "./events.js";
import type { Order } from "./loop.js";
import { Mishaps, type Troubles } from "./mishaps.js";
import { described, hang, thrown, type Problem } from "./problem.js";
import type { Limits, Stop } from "./pump.js";
import { Restarts } from "./restarts.js";
import { here, inScene } from "./scene.js";
import { mostLateTimers, powerCut, Stage } from "./stage.js";
import { StagedTrial } from "./staged-trial.js";
import { isSystem, onSystem } from "./system.js";

/** What all runs of a sweep share. */
export interface Setting {
  readonly options: Options;
  readonly seen: Map<string, Via>;
  /** Called with each run's binding, before the run. */
  troublesOf(binding: object, surface: object): Troubles;
}

export class Run {
  readonly stage: Stage;
  binding!: object;
  trial!: StagedTrial;
  mishaps!: Mishaps;
  ending: Ending | undefined;
  restarts: Restarts | undefined;
  problems: Problem[] = [];
  /** The plan as it came about: what did not happen is left out, and the order is spelled out. */
  plan!: Plan;
  /** What happened before the check. */
  events: readonly RunEvent[] = [];
  /** Stands for the run's calls and turns, whatever their arguments. */
  shape = "";
  /** It failed, but passed when it was made again. */
  isUnrepeatable = false;
  #checker!: Checker;
  #isHasty = false;
  #hasExited = false;

  constructor(
    private readonly setting: Setting,
    limits: Limits,
    /** Whether it keeps the place of each call. Only a run on a `fakeSystem` can do without. */
    public isTraced: boolean,
  ) {
    this.stage = new Stage(limits);
  }

  async perform({ mishaps, isHasty }: Omit<Plan, "holds">, order: Order, lag: number): Promise<this> {
    const { stage } = this;
    try {
      await this.#prepare(mishaps);
      stage.loop.follow(order, lag);
      const stop = await this.#run(isHasty);
      if (this.ending && !this.#isOver && this.mishaps.atEnd()) stage.onCrash();
      stage.mishaps = undefined;
      stage.loop.follow(undefined);
      const happened = this.mishaps.happened.map(({ mishap }) => mishap);
      this.plan = { mishaps: happened, holds: stage.loop.holds, isHasty: this.#isHasty };
      this.events = [...stage.events];
      this.shape = `${stage.loop.digest} ${this.mishaps.possible.length}`;
      this.problems = await (this.restarts?.problems() ?? this.#judge(stop));
      return this;
    } finally {
      stage.kill();
      stage.close();
      // An entry of a weak map would carry the whole run into the old generation.
      if (!this.isTraced && this.trial) registry.doubles.delete(this.trial.surface);
    }
  }

  /** A real process would be gone by now. */
  get #isOver(): boolean {
    return this.stage.isDead || this.stage.escape !== undefined || this.trial.unheard.length > 0;
  }

  async #prepare(planned: Plan["mishaps"]): Promise<void> {
    const { stage, setting } = this;
    const { options, seen } = setting;
    const made = inScene({ director: stage, isTested: false }, () => options.binding());
    const ending = isPromise(made) ? await stage.settle(made) : { ok: true as const, value: made };
    if (typeof ending === "string") throw new Error("The sweep's `binding` did not finish.");
    if (!ending.ok) throw ending.error;
    this.binding = ending.value as object;
    this.isTraced ||= !isSystem(this.binding) || findDouble(this.binding) !== undefined;
    const wrapper = this.isTraced ? wrapperOf(this.binding, "sweep") : blindWrapper(this.binding);
    this.trial = new StagedTrial(wrapper, seen, options.handles ?? [], stage);
    this.mishaps = new Mishaps(planned, setting.troublesOf(this.binding, this.trial.surface));
    this.#checker = new Checker(stage, this.binding, options.check);
    await stage.pump.drain();
    for (const disk of stage.disks) disk.sync();
    stage.events.length = 0;
    stage.mishaps = this.mishaps;
    const outside = here();
    stage.onCrash = () => outside.runInAsyncScope(() => this.#crash());
  }

  async #run(isHasty: boolean): Promise<Stop> {
    const { stage } = this;
    const { pump, loop } = stage;
    const end = (ending: Ending): void => {
      if (!stage.isDead && !this.ending) stage.noteEnd((this.ending = ending));
      this.#hasExited ||= !ending.ok && isExit(ending.error);
    };
    stage.onExit = (error) => end({ ok: false, error });
    this.#start(end);
    const stop = await pump.until(() => this.ending !== undefined || this.#isOver);
    if (!this.ending || this.#isOver) return stop;
    // After a fault or a time-out, work that was abandoned is to be expected.
    const wasSmooth = this.ending.ok && this.mishaps.happened.length === 0 && loop.lagged === 0;
    this.#isHasty = isHasty && wasSmooth && loop.hasDiskWork;
    if (this.#isHasty) loop.isPaused = ({ isDisk, isTested }) => isDisk && isTested;
    await pump.drain(() => this.#isOver);
    if (this.#isHasty) stage.note("hasty");
    return stop;
  }

  #start(end: (ending: Ending) => void): void {
    const { surface } = this.trial;
    const run = (): unknown => this.setting.options.run(surface);
    try {
      const result = inScene({ director: this.stage, isTested: true }, () =>
        isSystem(this.binding) ? onSystem(this.binding, surface, run) : run(),
      );
      if (!isThenable(result)) return end({ ok: true, value: result });
      result.then(
        (value) => end({ ok: true, value }),
        (error: unknown) => end({ ok: false, error }),
      );
    } catch (error) {
      end({ ok: false, error });
    }
  }

  #crash(): void {
    const { stage } = this;
    stage.note("crash");
    stage.kill();
    inScene({ director: stage, isTested: true }, () => this.trial.hangUp());
    const outcome = this.#outcome(this.ending ?? { ok: false, error: powerCut() }, true);
    this.restarts = new Restarts(stage, this.#checker, outcome);
  }

  #outcome(ending: Ending, crashed: boolean): Outcome<unknown> {
    const faults = this.mishaps.happened.flatMap(
      ({ mishap, call, failed }) => (mishap.kind === "call" ? this.trial.failures.get(call!.invocation) : failed) ?? [],
    );
    return { ...ending, fault: faults[0], faults, crashed } as Outcome<unknown>;
  }

  async #judge(stop: Stop): Promise<Problem[]> {
    const { stage, trial, ending } = this;
    let verdict: Problem | undefined;
    if (!this.#isOver) verdict = ending ? await this.#judgeEnding(ending) : hang("run", stop, stage.limits);
    if (ending && !this.#isOver && !this.#hasExited) await this.#windDown();

    const violations = trial.violations();
    const problems = violations.map((text) => described(text, false));
    if (ending && !this.#isOver && !this.#hasExited)
      problems.push(...trial.misusedHandles().map((text) => described(text, true)));
    const { escape } = stage;
    const isNew = (error: unknown): boolean => !violations.includes((error as Error | undefined)?.message ?? "");
    if (verdict && isNew(verdict.cause) && (!escape || verdict.cause !== escape.error)) problems.push(verdict);
    if (escape && isNew(escape.error)) {
      const what = escape.isRejection ? "Nothing handles this rejection" : "Nothing catches this error";
      problems.push(thrown(`${what}, which would end the process:`, escape.error));
    }

    if (!ending || this.#isOver) await stage.unwind();
    if (trial.hasLeaks)
      await stage.settle(inScene({ director: stage, isTested: false }, () => trial.release(wrap(this.binding))));
    return problems;
  }

  async #judgeEnding(ending: Ending): Promise<Problem | undefined> {
    const isSmooth = this.plan.mishaps.length === 0 && this.stage.loop.lagged === 0;
    if (!ending.ok && ((isSmooth && this.plan.holds.length === 0) || isAssertion(ending.error)))
      return thrown("The run threw", ending.error);
    // In another order the code may be right to throw, as when a lock is taken; but only a check that asks can say so.
    let isExcused = ending.ok || !isSmooth;
    const get = (target: object, key: PropertyKey): unknown => {
      isExcused ||= key === "ok" || key === "error";
      return Reflect.get(target, key);
    };
    const outcome = this.#outcome(ending, false);
    const result = this.#checker.start(isExcused ? outcome : new Proxy<typeof outcome>(outcome, { get }));
    const problem = isThenable(result) ? await this.#checker.finish(result) : result;
    return problem ?? (isExcused ? undefined : thrown("The run threw", (ending as { error: unknown }).error));
  }

  /** What the process would still do before it could exit. */
  async #windDown(): Promise<void> {
    const { pump, loop } = this.stage;
    loop.isPaused = undefined;
    await pump.drain(() => this.#isOver);
    for (let count = 0; count < mostLateTimers && loop.clocks.some((clock) => clock.hasRef()); count++)
      if (!this.#isOver && loop.jump()) await pump.drain(() => this.#isOver);
    // A real peer that hangs up in turn takes a few turns of the real loop.
    for (let turn = 0; turn < 20 && this.trial.hasLeaks; turn++) await new Promise<void>((resolve) => later(resolve));
  }
}
