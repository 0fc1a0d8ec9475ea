// The sweep that directs its fakes: it chooses the faults, the power cuts and the order of every run.
import { defaultSeed } from "../../faults/seed.js";
import type { Site } from "../../messages/site.js";
import type { Options, SweepResult } from "../options.js";
import { decodePlan, plainRun, type Plan } from "../plan.js";
import { reportCauses } from "../report/causes.js";
import { Progress } from "../report/progress.js";
import { catchEscapes } from "../stage/escapes.js";
import { watchRealWork } from "../stage/real-work.js";
import type { Run } from "../stage/run.js";
import { prepareScenes } from "../stage/scene.js";
import { Causes } from "./causes.js";
import { oneOf, randomFor, randomOrder } from "./orders.js";
import { Runner } from "./runner.js";
import { Tally } from "./tally.js";
import { unfitness } from "./unfit.js";

/** A package may do more the first time, as to probe the disk. Faults are planned from a run that repeats. */
const mostPlainRuns = 5;

export async function search(site: Site, options: Options): Promise<SweepResult> {
  prepareScenes();
  const sweep = new Search(site, options);
  const stops = [catchEscapes(), watchRealWork()];
  try {
    return await sweep.run();
  } finally {
    sweep.progress.stop();
    for (const stop of stops) stop();
  }
}

class Search {
  readonly progress: Progress;
  readonly #runner: Runner;
  readonly #causes: Causes;
  readonly #tally: Tally;
  readonly #seed: number;

  constructor(
    private readonly site: Site,
    private readonly options: Options,
  ) {
    if (typeof options.only === "number")
      throw new TypeError("In this sweep, `only` takes the text that the report gives for a case, not a number.");
    this.#seed = options.seed ?? defaultSeed();
    this.#runner = new Runner(options);
    this.#causes = new Causes(this.#runner);
    this.#tally = new Tally(this.#runner);
    this.progress = new Progress(() => ({ runs: this.#tally.runs, failed: this.#causes.failedRuns }));
  }

  async run(): Promise<SweepResult> {
    const { only, faults = [{}] } = this.options;
    const plan = only === undefined ? undefined : decodePlan(only as string, faults.length);
    const plain = await this.#runPlainly(plan);
    if (plain) await (plan ? this.#replay(plan) : this.#explore(plain));
    const result = this.#tally.result();
    const causes = this.#causes.list();
    if (causes.length === 0)
      return plan ? { ...result, leftOut: ["every other case (`only`)"] } : this.progress.end(result);
    const isWhole = plain !== undefined && !plan;
    const report = reportCauses(causes, this.#causes.failedRuns, this.#seed, isWhole ? result : undefined);
    throw this.site.error(report, { cause: causes[0]![0]!.problem.cause });
  }

  /** Gives a run that the next will repeat, or nothing if there is no point in going on. */
  async #runPlainly(replayed: Plan | undefined): Promise<Run | undefined> {
    const isJudged = !replayed || (replayed.mishaps.length + replayed.holds.length === 0 && !replayed.isHasty);
    let previous: Run | undefined;
    for (let count = 1; count <= mostPlainRuns; count++) {
      // What goes wrong only the first time cannot be traced afterwards.
      const run = await (previous ? this.#runner.run(plainRun) : this.#runner.trace(plainRun));
      this.#tally.calls = run.trial.steps.length;
      const isBroken = !run.ending?.ok || run.stage.escape !== undefined;
      if ((isJudged || isBroken) && !previous?.problems.length) await this.#causes.add(run);
      if (isBroken || (replayed && this.#causes.failedRuns > 0)) return undefined;
      if (run.shape === previous?.shape) {
        this.#tally.hasFirstRunWork = count > 2;
        this.#runner.learnFrom(run);
        return run;
      }
      previous = run;
    }
    if (this.#causes.failedRuns > 0) return undefined;
    throw this.site.error(
      `${mostPlainRuns} runs with no fault each made other calls than the one before. Each run must start alike: ` +
        "make all of its state in `binding`, and take time and random numbers from the fakes.",
    );
  }

  async #replay(plan: Plan): Promise<void> {
    const run = await this.#runner.trace(plan);
    this.#tally.add(run, plan.mishaps.length);
    await this.#causes.add(run, false);
    const { mishaps, holds, isHasty } = run.plan;
    const cameAbout =
      mishaps.length === plan.mishaps.length && holds.length >= plan.holds.length && isHasty === plan.isHasty;
    if (run.problems.length === 0 && !cameAbout)
      throw this.site.error(
        "The case that `only` names did not come about: the code or the sweep has changed since. Remove `only`.",
      );
  }

  async #explore(plain: Run): Promise<void> {
    const unfit = unfitness(plain, this.#runner);
    if (unfit && this.#causes.failedRuns === 0) throw this.site.error(unfit);
    const { depth = 1, schedules = 0 } = this.options;
    // Fewer faults first, so that a failure is first met in its simplest form.
    for (let faults = 1; faults <= depth; faults++) {
      const { possible } = plain.mishaps;
      let isDeeper = false;
      for (const [index, mishap] of possible.entries()) {
        this.progress.at(depth > 1 ? `depth ${faults}` : "faults", index, possible.length);
        isDeeper = (await this.#extend({ ...plainRun, mishaps: [mishap] }, faults)) || isDeeper;
      }
      if (!isDeeper) break;
    }
    let choices = plain.stage.loop.rivals.length;
    for (let index = 0; index < schedules; index++) {
      this.progress.at("orders", index, schedules);
      choices = await this.#reorder(index, Math.max(choices, 1));
    }
  }

  /** Tries `plan` with each way of making its faults up to `count`, and says whether there could be yet more. */
  async #extend(plan: Plan, count: number): Promise<boolean> {
    const isComplete = plan.mishaps.length === count;
    const run = await (isComplete ? this.#try(plan) : this.#runner.run(plan));
    const possible = run.plan.mishaps.length < plan.mishaps.length || run.restarts ? [] : run.mishaps.possible;
    if (isComplete) return possible.length > 0;
    let isDeeper = false;
    for (const mishap of possible)
      isDeeper = (await this.#extend({ ...plan, mishaps: [...plan.mishaps, mishap] }, count)) || isDeeper;
    return isDeeper;
  }

  /** Tries one order, and then that order with faults at random. It gives how many choices the order made. */
  async #reorder(index: number, choices: number): Promise<number> {
    const random = randomFor(this.#seed, index);
    const order = randomOrder(index, random, choices);
    // Timers that always came early would hide the races that take a prompt reply.
    const lag = random() < 0.5 ? this.#runner.lag : 0;
    let run = await this.#try({ ...plainRun, isHasty: index % 2 === 0 }, order, lag);
    this.#tally.covered.orders++;
    const made = run.stage.loop.rivals.length;
    for (let count = 0; count < (this.options.depth ?? 1); count++) {
      const { plan, mishaps, restarts } = run;
      if (plan.holds.length === 0 || mishaps.possible.length === 0 || restarts) break;
      run = await this.#try({ ...plan, isHasty: false, mishaps: [...plan.mishaps, oneOf(mishaps.possible, random)] });
    }
    return made;
  }

  async #try(...args: Parameters<Runner["run"]>): Promise<Run> {
    const run = await this.#runner.run(...args);
    this.#tally.add(run, args[0].mishaps.length);
    await this.#causes.add(run);
    return run;
  }
}
