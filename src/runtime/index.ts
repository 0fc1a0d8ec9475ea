// What test builds import. The compiler writes these calls; they are not for programs to use.
import { withPolicies } from "./shared.js";
import type { PolicyInfo } from "./shared.js";
import type { Slot } from "./slot.js";

export { bindingModule } from "./binding.js";
export { construct, initialise } from "./sealed-calls.js";
export { identity, selected } from "./slot.js";
export { callee, defineClass, defineFunction, defineMethod, enter, instantiate } from "./template.js";

/** Tells a function such as `rebind` which policies its type argument names. */
export function describe(api: { [withPolicies]?: (policies: PolicyInfo[]) => unknown }, slots: Slot[]): unknown {
  return api[withPolicies]?.(slots.map((slot) => slot.policy)) ?? api;
}
