// Putting bindings in force.
import { currentScope, scopes, within, type Bindings, type Scope } from "./scope.js";
import { shared, type Binding } from "./shared.js";

/** The binding that `rebind`, or under the seal a policy argument, has put in place of the selected one. */
export function bindingInForce(policy: string): Binding | undefined {
  return currentScope()?.bindings.get(policy) ?? shared.standing?.at(-1)?.all.get(policy);
}

/** The methods that set off the work of a generator, or of a query that waits to be awaited, once the call has returned. */
function lateStarts(result: unknown): string[] {
  if (typeof result !== "object" || result === null) return [];
  const kind = Object.prototype.toString.call(result);
  if (kind.endsWith("Generator]")) return ["next", "return", "throw"];
  return kind !== "[object Promise]" && "then" in result ? ["then"] : [];
}

/** Runs `run` with `bindings` in front of those in force, and `fallback` behind them. */
export function hand<R>(bindings: Bindings, run: () => R, fallback?: Bindings): R {
  // Without the seal, the selected slots alone look at what stands.
  const standing = scopes.seal && shared.standing?.at(-1)?.all;
  const scope: Scope = {
    bindings: new Map([...(standing ?? []), ...(fallback ?? []), ...(currentScope()?.bindings ?? []), ...bindings]),
  };
  const { seal } = scopes;
  if (!seal) return within(scope, run);
  const enter = <V>(step: () => V): V => within(scope, () => seal.open(scope, step));
  const result = enter(run);
  for (const key of lateStarts(result)) {
    const start = Reflect.get(result as object, key) as unknown;
    const value = (...args: unknown[]): unknown => enter(() => Reflect.apply(start as () => unknown, result, args));
    if (typeof start === "function")
      Reflect.defineProperty(result as object, key, { value, writable: true, configurable: true });
  }
  return result;
}

/** Makes `bindings` the selected ones until the result is called. They may be taken away in any order. */
export function stand(bindings: Bindings): () => void {
  const scope = currentScope();
  if (scope && [...bindings.keys()].some((id) => scope.bindings.has(id))) {
    throw new Error(
      "rebind() has no callback, inside a call that was handed a binding for the same policy, which would hide it. " +
        "Give it a callback: rebind(fake, () => ...).",
    );
  }
  const restack = (layers: Bindings[]): void => {
    let all: Bindings = new Map();
    shared.standing = layers.map((own) => ({ own, all: (all = new Map([...all, ...own])) }));
  };
  const others = (): Bindings[] => (shared.standing ?? []).map(({ own }) => own).filter((own) => own !== bindings);
  restack([...others(), bindings]);
  return () => restack(others());
}
