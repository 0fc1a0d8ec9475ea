// How much a sweep has covered, and what it has left out.
import { plural } from "../../messages/print.js";
import type { Coverage, SweepResult } from "../options.js";
import { mostDisks } from "../stage/restarts.js";
import type { Run } from "../stage/run.js";
import type { Runner } from "./runner.js";

export class Tally {
  runs = 0;
  calls = 0;
  readonly covered: { -readonly [K in keyof Coverage]: number } = {
    errors: 0,
    partial: 0,
    crashes: 0,
    disks: 0,
    orders: 0,
  };
  /** What only the very first run did, as when a package fills a cache. */
  hasFirstRunWork = false;
  #missed = 0;
  #crowdedCrashes = 0;
  #hasChoices = false;
  #hasTimers = false;

  constructor(private readonly runner: Runner) {}

  /** `planned` is the number of faults that the run was to have. */
  add({ plan, restarts, stage }: Run, planned: number): void {
    const has = (...kinds: string[]): number => Number(plan.mishaps.some(({ kind }) => kinds.includes(kind)));
    this.runs++;
    this.covered.errors += has("call");
    this.covered.partial += has("step", "short", "cut");
    this.covered.crashes += has("crash");
    this.covered.disks += restarts?.count ?? 0;
    if (restarts?.hasMore) this.#crowdedCrashes++;
    if (plan.mishaps.length < planned) this.#missed++;
    this.#hasChoices ||= stage.loop.rivals.length > 0;
    this.#hasTimers ||= stage.events.some((event) => event.kind === "call" && event.setsTimer);
  }

  #leftOut(): string[] {
    const { options, troubles, lag } = this.runner;
    const { schedules = 0, depth = 1 } = options;
    const isReordered = schedules > 0 && this.#hasChoices;
    const notes: [applies: boolean, text: string][] = [
      [troubles.faults.length === 0, "errors (`faults`)"],
      [!troubles.partial, "partial work (`partial`)"],
      [!troubles.crashes, "power cuts (`crashes`)"],
      [schedules === 0, "other orders (`schedules`)"],
      [isReordered, `any orders beyond these ${schedules} (\`schedules\`)`],
      [schedules > 0 && this.#hasTimers && lag < Infinity, `timers that overtake by more than ${lag} ms (\`lag\`)`],
      [this.runs > this.covered.orders, `more than ${plural(depth, "fault")} in a run (\`depth\`)`],
      [this.#crowdedCrashes > 0, `all but ${mostDisks} disks after ${plural(this.#crowdedCrashes, "power cut")}`],
      [this.hasFirstRunWork, "faults in what only the very first run did"],
      [this.#missed > 0, `${plural(this.#missed, "fault")} whose call did not come again`],
    ];
    return notes.filter(([applies]) => applies).map(([, text]) => text);
  }

  result(): Required<SweepResult> {
    return { calls: this.calls, runs: this.runs, covered: { ...this.covered }, leftOut: this.#leftOut() };
  }
}
