import { promisified } from "../../src/runtime/promisified.js";

/** A function that throws, and says how to give the test a binding. */
export function refusal(policy: string, factory: string, member: string): () => never {
  return function () {
    throw new Error(
      `${policy}.${member} was used in a test that has no binding for ${policy}. Make one with ${factory}() from ` +
        `"policybind/${policy.toLowerCase()}/mock", then pass it (f<typeof fake>()) or run the code in ` +
        `rebind<${policy}>(fake, ...).`,
    );
  };
}

/** The functions of a fake, as `unbound` takes them. A fake has every member of its policy, so no second list is kept. */
export function functionsOf(owner: object, prefix = ""): string[] {
  const own = promisified in owner ? [`${prefix}promisified`] : [];
  const inner = Object.entries(Object.getOwnPropertyDescriptors(owner)).flatMap(([name, { value, enumerable }]) => {
    if (!enumerable || !(typeof value === "function" || value?.constructor === Object)) return [];
    return [...(typeof value === "function" ? [prefix + name] : []), ...functionsOf(value, `${prefix}${name}.`)];
  });
  return [...own, ...inner];
}

/**
 * What a stock `mock` module selects. One fake for the whole process would carry state from test to test, so this has
 * none: each of `functions` throws. `a.b` is a function on member `a`, and `a.promisified` is its `util.promisify` form.
 * `values` are the members that cannot change.
 */
export function unbound<P>(policy: string, factory: string, functions: readonly string[], values: Partial<P> = {}): P {
  const members: Record<string, Record<PropertyKey, unknown>> = {};
  for (const path of functions) {
    const names = path.split(".");
    const last = names.pop()!;
    const owner = names.reduce<Record<PropertyKey, unknown>>((at, name) => (at[name] ??= {}) as typeof at, members);
    if (last === "promisified") owner[promisified] = refusal(policy, factory, names.join("."));
    else owner[last] = refusal(policy, factory, path);
  }
  return Object.freeze(Object.defineProperties(members, Object.getOwnPropertyDescriptors(values))) as P;
}
