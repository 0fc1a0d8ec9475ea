// Most of a run's time would go on what only a report needs: a stack for each call, and a wrapper that can be reset.
// So a fakeSystem gets this bare wrapper, and a run that fails is made again with a whole one.
import { isObject } from "../../../runtime/binding.js";
import { callMember } from "../../../runtime/inside.js";
import { promisified } from "../../../runtime/promisified.js";
import { scopes } from "../../../runtime/scope.js";
import type { Callable } from "../../doubles/call.js";
import { Double } from "../../doubles/double.js";
import { intercepted } from "../../doubles/intercepted.js";
import { Layers } from "../../doubles/layers.js";
import { registry } from "../../doubles/registry.js";
import { isNamespace } from "../../doubles/surface.js";
import type { Wrapper } from "../../faults/injector.js";
import { Site } from "../../messages/site.js";

const nowhere = Object.assign(new Site(blindWrapper), { toString: () => "an unknown place" });

export function blindWrapper(binding: object): Wrapper {
  const double = new Double(new Layers(undefined));

  function standIn(owner: object, member: string, implementation: Callable): Callable {
    if (promisified in implementation || /^[A-Z]/.test(member))
      return intercepted(double, member, implementation, owner);
    const real = (args: unknown[]): unknown => callMember(implementation, member, owner, args);
    const apply = (_: unknown, __: unknown, args: unknown[]): unknown =>
      double.invoke({ kind: "call", member, args, site: nowhere, implementation, real });
    const made = new Proxy<Callable>(implementation, { apply });
    if (scopes.seal) scopes.sealAware.add(made);
    return made;
  }

  function surfaceOf(owner: object, prefix: string): object {
    const made = new Map<string, { value: unknown; shown: unknown }>();
    const get = (_: object, key: string | symbol): unknown => {
      const value: unknown = Reflect.get(owner, key);
      if (typeof key === "symbol" || key in Object.prototype) return value;
      const known = made.get(key);
      // What was assigned is state, and must read back as it was written.
      if (known) return known.value === value ? known.shown : value;
      const isFunction = typeof value === "function";
      if (!isFunction && !(isNamespace(key) && isObject(value))) return value;
      const shown = isFunction ? standIn(owner, prefix + key, value as Callable) : surfaceOf(value, `${key}.`);
      made.set(key, { value, shown });
      return shown;
    };
    const set = (_: object, key: string | symbol, value: unknown): boolean => Reflect.set(owner, key, value);
    return new Proxy(owner, { get, set });
  }

  const surface = surfaceOf(binding, "");
  registry.doubles.set(surface, double);
  return { double, surface };
}
