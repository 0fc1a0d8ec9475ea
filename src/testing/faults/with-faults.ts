import type { Invocation } from "../doubles/double.js";
import { plural, print } from "../messages/print.js";
import type { Members } from "../wrap.js";
import { listOf, type AnyFault, type Fault } from "./fault.js";
import { fits, Injector, wrapperOf } from "./injector.js";
import { announcedSeed, draw } from "./seed.js";
import type { Traits } from "./stock.js";
import { checkFault } from "./validate.js";

class Schedule extends Injector {
  /** For each fault, how many calls it has fitted. */
  readonly #counts: number[];
  readonly #happened = new Set<AnyFault | undefined>();
  readonly #seed: number;

  constructor(
    binding: unknown,
    private readonly faults: readonly AnyFault[],
  ) {
    super(wrapperOf(binding, "withFaults"));
    for (const fault of faults) checkFault(this.surface, fault, ["nth", "rate", "seed"]);
    this.#counts = faults.map(() => 0);
    this.#seed = faults.some(({ rate, seed }) => rate !== undefined && seed === undefined) ? announcedSeed() : 0;
  }

  protected choose(invocation: Invocation, traits: Traits): AnyFault | undefined {
    // Every fault counts the call, also when an earlier one takes it.
    const due = this.faults.filter((fault, index) => {
      if (!fits(fault, invocation, traits)) return false;
      const count = ++this.#counts[index]!;
      if (fault.rate !== undefined) return draw(fault.seed ?? this.#seed, index, count) < fault.rate;
      return fault.nth === undefined || listOf(fault.nth).includes(count);
    });
    this.#happened.add(due[0]);
    return due[0];
  }

  /** A rate may well pass over every call. */
  unmet(): string[] {
    return this.faults.flatMap((fault, index) =>
      fault.rate !== undefined || this.#happened.has(fault)
        ? []
        : [`A fault never happened: ${print(fault)}\n  It fitted ${plural(this.#counts[index]!, "call")}.`],
    );
  }

  override reset(): void {
    this.#counts.fill(0);
    this.#happened.clear();
  }
}

/**
 * A wrapper of `binding` in which some calls fail, each in the way that its member does: by throwing, by rejecting,
 * through its callback or as an "error" event. The first fault that is due wins.
 *
 * @example
 * const fs = withFaults(fakeFs(), { on: "writeSync", nth: 2, error: errno("ENOSPC") }, { on: "readSync", short: 1 });
 * const net = withFaults(fakeNet(), { on: "Socket.read", rate: 0.1, seed: 7 });
 */
export function withFaults<B extends object>(binding: B, ...faults: NoInfer<Fault<Members<B>>>[]): Members<B> {
  return new Schedule(binding, faults).surface as Members<B>;
}
