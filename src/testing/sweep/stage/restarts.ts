// After a power cut: the check of each disk that a restart could find.
import type { Survivor } from "../../../../bindings/support/turns.js";
import { isThenable } from "../ending.js";
import type { Outcome } from "../options.js";
import type { Checker } from "./checker.js";
import type { Problem } from "./problem.js";
import type { Stage } from "./stage.js";

/** The most disks to check after one power cut. */
export const mostDisks = 64;

type Failures = Map<Survivor, Problem>;
/** It yields each check that is asynchronous, and is sent that check's problem. */
type Checks = Generator<PromiseLike<unknown>, Failures, Problem | undefined>;

export class Restarts {
  readonly count: number;
  readonly hasMore: boolean;
  readonly #checks: Checks;
  readonly #first: ReturnType<Checks["next"]>;

  /** The checks start at once, even inside a synchronous call, while the test's own state is as the cut found it. */
  constructor(
    private readonly stage: Stage,
    private readonly checker: Checker,
    private readonly outcome: Outcome<unknown>,
  ) {
    const lists = stage.disks.map((disk) => disk.survivors(mostDisks));
    // Where there are several disks, each loses in turn while the others lose least.
    const survivors = lists.flatMap(({ found }, index) =>
      found.slice(index === 0 ? 0 : 1).map((survivor) => ({
        lost: survivor.lost,
        restore: () => lists.forEach((list, at) => (at === index ? survivor : list.found[0]!).restore()),
      })),
    );
    this.count = survivors.length;
    this.hasMore = lists.some(({ hasMore }) => hasMore);
    this.#checks = this.#check(survivors);
    this.#first = this.#checks.next();
  }

  async problems(): Promise<Problem[]> {
    const failures = await this.#finish(this.#checks, this.#first);
    await this.stage.unwind();
    // A real restart has no stopped code in its memory. What passes once that has let go was no fault of the disk's.
    const again = this.#check([...failures.keys()]);
    const confirmed = await this.#finish(again, again.next());
    return [...confirmed.keys()].map((survivor) => ({ ...failures.get(survivor)!, lost: survivor.lost }));
  }

  *#check(survivors: readonly Survivor[]): Checks {
    const failures: Failures = new Map();
    for (const survivor of survivors) {
      survivor.restore();
      const result = this.checker.start(this.outcome);
      const problem = isThenable(result) ? yield result : result;
      if (problem) failures.set(survivor, problem);
    }
    return failures;
  }

  async #finish(checks: Checks, first: ReturnType<Checks["next"]>): Promise<Failures> {
    let next = first;
    while (!next.done) {
      const problem = await this.checker.finish(next.value);
      await this.stage.pump.drain();
      this.stage.escape = undefined;
      next = checks.next(problem);
    }
    return next.value;
  }
}
