import type { EventEmitter } from "node:events";
import type { Invocation } from "../doubles/double.js";
import { doublesOf } from "../doubles/registry.js";
import { isPlainObject } from "../doubles/snapshot.js";
import { listOf, type AnyFault, type Via } from "../faults/fault.js";
import { hasMethods, kindOf, replaceMethod } from "../faults/handles.js";
import { Injector, type Wrapper } from "../faults/injector.js";
import type { Traits } from "../faults/stock.js";
import { Site } from "../messages/site.js";
import { Ledger } from "./ledger.js";
import type { AnyHandleRule } from "./options.js";

/** A call, named so that it is found again even if concurrent calls of other members overtake it. */
export interface Step {
  readonly invocation: Invocation;
  readonly traits: Traits;
  /** It is its member's nth call. */
  readonly nth: number;
}

/** A call that was made to fail. */
export interface Failed {
  readonly member: string;
  readonly args: unknown[];
  error?: unknown;
}

const noHandle: unknown[] = [undefined, null, false, -1];
const stock = "stock";

/** The binding for one run of a sweep: it lists calls, fails those that its subclass picks, and keeps track of handles. */
export abstract class Trial extends Injector {
  readonly steps: Step[] = [];
  readonly failures = new Map<Invocation, Failed>();
  readonly unheard: string[] = [];
  readonly #ledger = new Ledger();
  readonly #counts = new Map<string, number>();
  #isOver = false;

  constructor(
    wrapper: Wrapper,
    seen: Map<string, Via>,
    private readonly rules: readonly AnyHandleRule[],
  ) {
    super(wrapper, seen);
  }

  protected abstract faultFor(step: Step): AnyFault | undefined;

  #rules(role: "open" | "close", member: string): AnyHandleRule[] {
    return this.rules.filter((rule) => listOf(rule[role]).includes(member));
  }

  protected override traitsOf(invocation: Invocation): Traits {
    const traits = super.traitsOf(invocation);
    if (this.rules.length === 0) return traits;
    const has = (role: "open" | "close"): boolean => this.#rules(role, invocation.member).length > 0;
    return { ...traits, opens: traits.opens || has("open"), closes: traits.closes || has("close") };
  }

  protected choose(invocation: Invocation, traits: Traits): AnyFault | undefined {
    const { member, args, site, handle } = invocation;
    const nth = (this.#counts.get(member) ?? 0) + 1;
    this.#counts.set(member, nth);
    const step = { invocation, traits, nth };
    this.steps.push(step);
    for (const rule of this.#rules("close", member))
      this.#ledger.close(rule, rule.closed ? rule.closed({ member, args }) : args[0], site);
    if (traits.closes && super.traitsOf(invocation).closes) this.#ledger.close(stock, handle ?? args[0], site);

    const fault = this.faultFor(step);
    if (fault) this.failures.set(invocation, { member, args });
    return fault;
  }

  protected override failing(error: unknown, invocation: Invocation): void {
    this.failures.get(invocation)!.error = error;
  }

  protected override produced(value: unknown, invocation: Invocation, traits: Traits): void {
    super.produced(value, invocation, traits);
    const { member, args, site } = invocation;
    if (traits.opens || !traits.isInfallible) this.#listenForErrors(value, traits.opens === true);
    const rules = this.#rules("open", member);
    // A rule is about the server that a member returns, not about the connections that it accepts.
    if (rules.length > 0 && invocation.handle) return;
    for (const rule of rules) {
      const handle = rule.opened ? rule.opened({ member, args, value }) : value;
      if (noHandle.includes(handle)) continue;
      this.#ledger.open(rule, handle, invocation, false);
      if (rule.method !== undefined) this.#countCalls(rule, handle as object, rule.method);
    }
    if (rules.length > 0 || !traits.opens || noHandle.includes(value)) return;
    this.#ledger.open(stock, value, invocation, true);
    if (kindOf(value) === "Dir") this.#closeAfterIteration(value as object);
    // A stream that is given a descriptor closes it.
    const [, options] = args;
    if (
      member.endsWith("Stream") &&
      isPlainObject(options) &&
      options.autoClose !== false &&
      typeof options.fd === "number"
    )
      this.#ledger.close(stock, options.fd, site);
  }

  #countCalls(rule: AnyHandleRule, handle: object, name: string): void {
    if (!hasMethods(handle, name)) return void this.double.violations.push(`The handle has no method "${name}".`);
    replaceMethod(handle, name, (original) => {
      const close = (...args: unknown[]): unknown => (
        this.#ledger.close(rule, handle, new Site(close)),
        original(...args)
      );
      return close;
    });
  }

  /** `for await` closes a directory, and some versions of Node do that without calling `close`. */
  #closeAfterIteration(dir: object): void {
    const ledger = this.#ledger;
    replaceMethod(dir, Symbol.asyncIterator, (iterate) => {
      return async function* entries() {
        const site = new Site(entries);
        try {
          yield* { [Symbol.asyncIterator]: iterate as () => AsyncIterator<unknown> };
        } finally {
          if (ledger.leaked.some(({ handle }) => handle === dir)) ledger.close(stock, dir, site);
        }
      };
    });
  }

  /**
   * An "error" event with no listener would end the process, and the report with it. An emitter that the run
   * did not open may outlive it, and is then left to itself.
   */
  #listenForErrors(value: unknown, isOwned: boolean): void {
    if (!hasMethods(value, "emit", "listenerCount")) return;
    replaceMethod(value as object, "emit", (emit) => (event, ...args) => {
      if (event !== "error" || (this.#isOver && !isOwned) || (value as EventEmitter).listenerCount("error") > 0)
        return emit(event, ...args);
      this.unheard.push(`Nothing listens for this "error" event, which would end the process: ${String(args[0])}`);
      return false;
    });
  }

  /** Unmet expectations are not among them: a fault is meant to cut the usual calls short. */
  violations(): string[] {
    return [...doublesOf(this.surface, "sweep").flatMap((double) => double.violations), ...this.unheard];
  }

  misusedHandles(): string[] {
    return this.#ledger.problems((member) => this.double.label(member));
  }

  /** Says whether `handle` may be left open. */
  protected excuse(handle: unknown, isExcused: boolean): void {
    this.#ledger.excused[isExcused ? "add" : "delete"](handle);
  }

  get hasLeaks(): boolean {
    return this.#ledger.leaked.length > 0;
  }

  /** Closes what the run left open, which could otherwise keep the process alive. */
  async release(binding: object): Promise<void> {
    this.#isOver = true;
    for (const { handle, opening } of this.#ledger.leaked) {
      if (this.#rules("open", opening.member).length > 0) continue;
      const { destroy, close } = Object(handle) as Partial<Record<string, () => unknown>>;
      try {
        if (typeof handle === "number") (binding as { closeSync?(fd: number): void }).closeSync?.(handle);
        else await (destroy ?? close)?.call(handle);
      } catch {
        // The leak has been reported, and that matters more.
      }
    }
  }
}
