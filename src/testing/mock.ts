import type { Policy } from "../index.js";
import { withPolicies, type PolicyInfo } from "../runtime/shared.js";
import { Double } from "./doubles/double.js";
import { Layers } from "./doubles/layers.js";
import { surfaceOf } from "./doubles/surface.js";

/** Concrete types for some of the associated types of `P`, each within its bound. */
type AssociatedTypes<P, Types> = { [K in keyof Types]: K extends keyof P ? P[K] : never };

const create = (policies: readonly PolicyInfo[], start?: object): object =>
  surfaceOf(new Double(new Layers(start), policies));

/**
 * A new, strict binding for `P`: any use that neither `start` nor `when` provides for throws, and fails `verify`.
 * `Types` makes associated types concrete.
 *
 * @example
 * const sync = mock<Sync, { Mutex: number; Window: number }>({ shared: null });
 * when(() => sync.create("lock")).returns(7);
 * report<typeof sync>(1);
 * verify(sync);
 *
 * @policybind policies
 */
export function mock<P extends Policy, Types extends AssociatedTypes<P, Types> = Record<never, never>>(
  start?: NoInfer<Partial<P & Types> & ThisType<P & Types>>,
): P & Types {
  return create([], start) as P & Types;
}

Object.defineProperty(mock, withPolicies, {
  value: (policies: readonly PolicyInfo[]) => (start?: object) => create(policies, start),
});
