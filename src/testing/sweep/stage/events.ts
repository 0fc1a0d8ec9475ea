// What happened in a run, in order. It is put into words only for a report.
import type { Step, Verdict } from "../../../../bindings/support/turns.js";
import type { Invocation } from "../../doubles/double.js";
import type { AnyFault } from "../../faults/fault.js";
import type { Traits } from "../../faults/stock.js";
import type { Ending } from "../ending.js";

interface Common {
  /** The chain of turns that it is part of. */
  thread: number;
  /** It happened in a turn that had been held back. */
  readonly isLate: boolean;
}

export interface CallEvent extends Common {
  readonly kind: "call";
  readonly invocation: Invocation;
  readonly traits: Traits;
  readonly setsTimer: boolean;
  /** How many turns it has asked for, and how many steps it has taken. */
  turns: number;
  steps: number;
  /** The power went in the middle of it. */
  isCutOff?: boolean;
  fault?: AnyFault;
  error?: unknown;
}

export interface StepEvent extends Common {
  readonly kind: "step";
  readonly step: Step;
  readonly call: CallEvent | undefined;
  readonly verdict: Verdict | undefined;
  readonly isInBackground: boolean;
}

export interface TimerEvent extends Common {
  readonly kind: "timer";
  /** The milliseconds since the run began. */
  readonly time: number;
  /** Other work was under way. */
  readonly overtakes: boolean;
  call?: CallEvent;
}

export type RunEvent =
  | CallEvent
  | StepEvent
  | TimerEvent
  | (Common & { readonly kind: "turn"; readonly label: string | undefined; readonly call: CallEvent | undefined })
  | (Common & { readonly kind: "end"; readonly ending: Ending })
  | (Common & { readonly kind: "crash" | "hasty" });
