// Which objects are doubles. It knows nothing of what is behind them, so any part of the kit may ask.
import { isObject } from "../../runtime/binding.js";
import type { Invocation } from "./invocation.js";

export interface Registry<Double> {
  /** What `mock` and `wrap` hand out, to what is behind it. */
  readonly doubles: WeakMap<object, Double>;
  /** While the callback of `when` runs, uses of a double are collected here instead of being carried out. */
  rehearsal: { double: Double; invocation: Invocation }[] | undefined;
}

const key = Symbol.for("policybind.doubles.1");

/** On the global object, so that a mock made by the CommonJS build works with `when` from the ESM build. */
export const known: Registry<object> = ((globalThis as { [key]?: Registry<object> })[key] ??= {
  doubles: new WeakMap(),
  rehearsal: undefined,
});

export const isDouble = (value: unknown): boolean => isObject(value) && known.doubles.has(value);
