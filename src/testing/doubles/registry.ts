import { isObject } from "../../runtime/binding.js";
import type { Double, Invocation } from "./double.js";

interface Registry {
  /** What `mock` and `wrap` hand out, to what is behind it. */
  readonly doubles: WeakMap<object, Double>;
  /** While the callback of `when` runs, uses of a double are collected here instead of being carried out. */
  rehearsal: { double: Double; invocation: Invocation }[] | undefined;
}

const key = Symbol.for("policybind.doubles.1");

/** On the global object, so that a mock made by the CommonJS build works with `when` from the ESM build. */
export const registry: Registry = ((globalThis as { [key]?: Registry })[key] ??= {
  doubles: new WeakMap(),
  rehearsal: undefined,
});

export function findDouble(value: unknown): Double | undefined {
  return isObject(value) ? registry.doubles.get(value) : undefined;
}

/** The double behind `value`, then those that it wraps. `caller` names the function for the error. */
export function doublesOf(value: unknown, caller: string): [Double, ...Double[]] {
  const double = findDouble(value);
  if (!double) {
    throw new TypeError(
      `${caller}() takes what mock(), wrap() or withFaults() returned, not a copy of it or another object. ` +
        "To watch any other binding, use wrap(binding) in its place.",
    );
  }
  return [double, ...double.inner.flatMap((inner) => doublesOf(inner, caller))];
}
