// What goes wrong in one run, and what else could have.
import type { Step, Verdict } from "../../../../bindings/support/turns.js";
import { errno } from "../../faults/errno.js";
import type { AnyFault } from "../../faults/fault.js";
import { fits } from "../../faults/injector.js";
import type { Mishap } from "../plan.js";
import type { Failed } from "../trial.js";
import type { CallEvent } from "./events.js";

/** The kinds of trouble that a sweep tries. */
export interface Troubles {
  readonly faults: readonly AnyFault[];
  readonly partial: boolean;
  readonly crashes: boolean;
}

export interface Happened {
  readonly mishap: Mishap;
  readonly call: CallEvent | undefined;
  readonly step?: Step;
  /** What `check` is told, of a step. */
  readonly failed?: Failed;
}

/** Where a message is split matters, to a header or a character. A file is all alike. */
function limitsFor({ device, bytes = 0 }: Step): number[] {
  if (bytes < 2) return [];
  return device === "disk" ? [bytes >> 1] : [...new Set([bytes >> 1, 1, bytes - 1])];
}

export class Mishaps {
  readonly happened: Happened[] = [];
  /** What could have gone wrong after the last thing that did. */
  possible: Mishap[] = [];
  readonly #counts = new Map<string, number>();
  /** The transfer that was cut short, whose next step fails. */
  #cut: { step: Step; code: string } | undefined;

  constructor(
    private readonly planned: readonly Mishap[],
    private readonly troubles: Troubles,
  ) {}

  #find(name: string, nth: number, isCall: boolean): Mishap | undefined {
    return this.planned.find((one) => one.nth === nth && one.name === name && (one.kind === "call") === isCall);
  }

  #note(happened: Happened): void {
    this.happened.push(happened);
    this.possible = [];
  }

  atCall(call: CallEvent, nth: number): AnyFault | undefined {
    const { invocation, traits } = call;
    const name = invocation.member;
    const mishap = this.#find(name, nth, true);
    for (const [index, fault] of this.troubles.faults.entries()) {
      if (!fits(fault, invocation, traits)) continue;
      if (mishap?.kind === "call" && mishap.fault === index) return (this.#note({ mishap, call }), fault);
      this.possible.push({ kind: "call", name, nth, fault: index });
    }
    return undefined;
  }

  atStep(step: Step, call: CallEvent | undefined, isSynchronous: boolean): Verdict | "crash" | undefined {
    const { name } = step;
    const nth = (this.#counts.get(name) ?? 0) + 1;
    this.#counts.set(name, nth);
    const cut = this.#cut;
    if (cut?.step.name === name && cut.step.target === step.target) {
      this.#cut = undefined;
      return { code: cut.code };
    }
    const options = this.#optionsAt(step, nth, call, isSynchronous);
    const mishap = this.#find(name, nth, false);
    // After a change of order, the step with this number may be one that cannot go wrong in this way.
    const isPossible =
      mishap &&
      options.some((one) => one.kind === mishap.kind && Reflect.get(one, "fault") === Reflect.get(mishap, "fault")) &&
      !("limit" in mishap && mishap.limit >= step.bytes!);
    if (!isPossible) return void this.possible.push(...options);
    if (mishap.kind === "crash") return (this.#note({ mishap, call, step }), "crash");

    const { member = name, args = [step.target] } = call?.invocation ?? {};
    const code = "fault" in mishap ? this.#codeOf(mishap.fault, step, call) : undefined;
    const error = code === undefined ? undefined : errno(code, { syscall: name });
    this.#note({ mishap, call, step, failed: error ? { member, args, error } : { member, args } });
    if (mishap.kind === "cut") this.#cut = { step, code: code! };
    return "limit" in mishap ? { limit: mishap.limit } : { code: code! };
  }

  /** Whether the power goes once everything is done. */
  atEnd(): boolean {
    const mishap = this.#find("end", 1, false);
    if (mishap && this.troubles.crashes) return (this.#note({ mishap, call: undefined }), true);
    if (this.troubles.crashes) this.possible.push({ kind: "crash", name: "end", nth: 1 });
    return false;
  }

  #optionsAt(step: Step, nth: number, call: CallEvent | undefined, isSynchronous: boolean): Mishap[] {
    const { name, device } = step;
    const { faults, partial, crashes } = this.troubles;
    const options: Mishap[] = crashes && device === "disk" ? [{ kind: "crash", name, nth }] : [];
    // A synchronous call that went round the wrapper is the test looking at the fake.
    if (!partial || (!call && device === "disk" && isSynchronous)) return options;
    const limits = limitsFor(step);
    for (const limit of limits) options.push({ kind: "short", name, nth, limit });
    if (step.code === undefined) return options;
    // A failure of a call's first step is that of the whole call.
    const isTried = device !== "disk" || call?.steps !== 1;
    for (const [fault, given] of faults.entries()) {
      if (given.short !== undefined || "returns" in given) continue;
      if (call ? !fits(given, call.invocation, call.traits) : given.on !== undefined || given.where) continue;
      if (isTried) options.push({ kind: "step", name, nth, fault });
      // A call that reports a count leaves the rest to its caller, whose next call is failed in its own right.
      if (limits.length > 0 && call?.traits.dataAt === undefined && name !== "read")
        options.push({ kind: "cut", name, nth, limit: limits[0]!, fault });
    }
    return options;
  }

  #codeOf(fault: number, step: Step, call: CallEvent | undefined): string {
    const { error } = this.troubles.faults[fault]!;
    const { member = step.name, args = [step.target] } = call?.invocation ?? {};
    const { code } = Object(typeof error === "function" ? error({ member, args }) : error) as { code?: unknown };
    return typeof code === "string" && /^E[A-Z\d_]+$/.test(code) && !code.startsWith("ERR_") ? code : step.code!;
  }
}
