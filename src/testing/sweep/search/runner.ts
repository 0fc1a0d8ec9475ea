import type { Via } from "../../faults/fault.js";
import type { Options } from "../options.js";
import type { Plan } from "../plan.js";
import { afterTimers, type Order } from "../stage/loop.js";
import type { Troubles } from "../stage/mishaps.js";
import type { Limits } from "../stage/pump.js";
import { Run, type Setting } from "../stage/run.js";
import { isSystem } from "../stage/system.js";
import { checkAgainst } from "../validate.js";
import { holding } from "./orders.js";

const mostTurns = 200_000;
const hangs = ({ problems }: Run): boolean => problems.some(({ isHang }) => isHang);

/** Makes the runs of one sweep. */
export class Runner implements Setting {
  readonly seen = new Map<string, Via>();
  readonly lag: number;
  /** Known once the first binding has been made. */
  troubles!: Troubles;
  readonly #patient: Limits;
  #limits: Limits;
  #isHangConfirmed = false;

  constructor(readonly options: Options) {
    const { timeout = 10_000, lag = 1000 } = options;
    this.lag = lag;
    this.#limits = this.#patient = { timeout, grace: timeout, turns: mostTurns };
  }

  troublesOf(binding: object, surface: object): Troubles {
    if (this.troubles) return this.troubles;
    checkAgainst(surface, this.options);
    const { faults = [{}], crashes = false, schedules = 0 } = this.options;
    const isOnlyCrashesOrOrders = faults.length === 0 && (crashes || schedules > 0);
    const { partial = isSystem(binding) && !isOnlyCrashesOrOrders } = this.options;
    return (this.troubles = { faults, partial, crashes });
  }

  /** A bug that hangs does so in many runs. Going by a run that did not, give up on those sooner. */
  learnFrom({ stage }: Run): void {
    const { timeout } = this.#patient;
    const turns = Math.max(2000, 50 * stage.loop.turns);
    this.#limits = { timeout, grace: stage.pump.wasSurprised ? timeout : 5, turns };
  }

  /** A run that fails comes back traced. */
  async run(plan: Plan, order: Order = holding(plan.holds), lag = this.lag): Promise<Run> {
    const run = await new Run(this, this.#limits, false).perform(plan, order, lag);
    if (run.problems.length === 0) return run;
    // What was still held back when a run was given up on is free in the next.
    const again = { ...plan, holds: run.plan.holds.filter(([, until]) => !hangs(run) || until !== afterTimers) };
    const isInDoubt = hangs(run) && !this.#isHangConfirmed && this.#limits !== this.#patient;
    if (isInDoubt) return this.#confirmHang(again);
    if (run.isTraced) return run;
    const traced = await this.trace(again);
    return traced.problems.length > 0 ? traced : Object.assign(run, { isUnrepeatable: true });
  }

  trace(plan: Plan, limits = this.#limits): Promise<Run> {
    return new Run(this, limits, true).perform(plan, holding(plan.holds), this.lag);
  }

  async #confirmHang(plan: Plan): Promise<Run> {
    const run = await this.trace(plan, { ...this.#patient, grace: 1000 });
    if (hangs(run)) this.#isHangConfirmed = true;
    else this.#limits = this.#patient;
    return run;
  }
}
