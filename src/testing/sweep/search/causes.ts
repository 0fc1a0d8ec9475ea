// Sorts failing runs by cause. A failure is nothing new if one with the same problem needed only some of its troubles.
import { isReordered, type Mishap } from "../plan.js";
import { withoutNumbers, type Problem } from "../stage/problem.js";
import type { Run } from "../stage/run.js";
import type { Runner } from "./runner.js";
import { shrink } from "./shrink.js";

/** A problem, and the smallest run found that has it. */
export interface Failure {
  readonly run: Run;
  readonly problem: Problem;
  /** Each trouble that it takes, as its kind and where it struck. */
  readonly needs: ReadonlySet<string>;
}

const kinds: Record<Mishap["kind"], string> = {
  call: "error",
  step: "error",
  cut: "error",
  short: "short",
  crash: "crash",
};

function failureOf(run: Run, problem: Problem): Failure {
  const mishaps = run.mishaps.happened.map(({ mishap: { kind, name }, call }) =>
    kind === "crash" ? kind : `${kinds[kind]} ${call ? call.invocation.member + call.invocation.site : name}`,
  );
  const paths = problem.lost?.join(" ").match(/(?<=^|\s)\/\S*[^\s,]/g) ?? [];
  const losses = paths.map((path) => `loss ${withoutNumbers(path)}`);
  const order = [...(run.plan.holds.length > 0 ? ["order"] : []), ...(run.plan.isHasty ? ["haste"] : [])];
  return { run, problem, needs: new Set([...mishaps, ...losses, ...order]) };
}

const explains = (known: Failure, other: Failure): boolean =>
  known.problem.key === other.problem.key &&
  (known.problem.isSelfContained || [...known.needs].every((need) => other.needs.has(need)));

export class Causes {
  failedRuns = 0;
  #failures: Failure[] = [];

  constructor(private readonly runner: Runner) {}

  async add(run: Run, isToShrink = true): Promise<void> {
    if (run.problems.length === 0) return;
    this.failedRuns++;
    for (const problem of run.problems) {
      let failure = failureOf(run, problem);
      if (this.#isKnown(failure)) continue;
      if (isToShrink && (isReordered(run.plan) || run.plan.mishaps.length > 1)) failure = await this.#shrink(failure);
      if (!this.#isKnown(failure))
        this.#failures = [...this.#failures.filter((known) => !explains(failure, known)), failure];
    }
  }

  #isKnown(failure: Failure): boolean {
    return this.#failures.some((known) => explains(known, failure));
  }

  async #shrink({ run, problem }: Failure): Promise<Failure> {
    const sameIn = ({ problems }: Run): Problem | undefined => problems.find(({ key }) => key === problem.key);
    const smaller = await shrink(this.runner, run, (other) => sameIn(other) !== undefined);
    return failureOf(smaller, smaller === run ? problem : sameIn(smaller)!);
  }

  /** One list for each cause: the same problem from the same kinds of trouble, wherever those strike. */
  list(): Failure[][] {
    const groups = new Map<string, Failure[]>();
    for (const failure of this.#failures) {
      const troubles = [...failure.needs].map((need) => need.split(" ")[0]).filter((kind) => kind !== "loss");
      const key = [failure.problem.key, ...new Set(troubles.sort())].join();
      groups.set(key, [...(groups.get(key) ?? []), failure]);
    }
    return [...groups.values()];
  }
}
