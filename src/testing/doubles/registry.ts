import { isObject } from "../../runtime/binding.js";
import type { Double } from "./double.js";
import { known, type Registry } from "./known.js";

export const registry = known as Registry<Double>;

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
