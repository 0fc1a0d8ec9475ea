import { wrap } from "../../wrap.js";
import { isThenable } from "../ending.js";
import type { Options, Outcome } from "../options.js";
import { hang, thrown, type Problem } from "./problem.js";
import { inScene } from "./scene.js";
import type { Stage } from "./stage.js";
import { isSystem, onSystem } from "./system.js";

/** Calls the test's `check`, with no faults, on the stage of the run. */
export class Checker {
  constructor(
    private readonly stage: Stage,
    private readonly binding: object,
    private readonly check: Options["check"],
  ) {}

  /** A synchronous check has its answer at once. Another gives a promise, for `finish`. */
  start(outcome: Outcome<unknown>): Problem | PromiseLike<unknown> | undefined {
    const { stage, binding, check } = this;
    if (!check) return undefined;
    try {
      const result = inScene({ director: stage, isTested: false }, () =>
        isSystem(binding) ? onSystem(binding, binding, () => check(outcome, binding)) : check(outcome, wrap(binding)),
      );
      return isThenable(result) ? Promise.resolve(result) : undefined;
    } catch (error) {
      return thrown("The check threw", error);
    }
  }

  async finish(pending: PromiseLike<unknown>): Promise<Problem | undefined> {
    const ending = await this.stage.settle(pending);
    if (typeof ending === "string") return hang("check", ending, this.stage.limits);
    return ending.ok ? undefined : thrown("The check threw", ending.error);
  }
}
