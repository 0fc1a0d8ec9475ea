// Putting bindings in force.
import { currentScope, scopes, within, type Bindings, type Scope } from "./scope.js";
import { shared, type Binding } from "./shared.js";

/** The binding that `rebind`, or under the seal a policy argument, has put in place of the selected one. */
export function bindingInForce(policy: string): Binding | undefined {
  return currentScope()?.bindings.get(policy) ?? shared.standing?.at(-1)?.all.get(policy);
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
  // A generator runs when it is asked for a value, which may be long after.
  if (/^\[object (Async)?Generator\]$/.test(Object.prototype.toString.call(result))) {
    for (const key of ["next", "return", "throw"] as const) {
      const resume = (result as Generator)[key];
      const value = (sent: unknown): unknown => enter(() => resume.call(result as Generator, sent));
      Reflect.defineProperty(result as object, key, { value, writable: true, configurable: true });
    }
  }
  return result;
}

/** Makes `bindings` the selected ones until the result is called. They may be taken away in any order. */
export function stand(bindings: Bindings): () => void {
  const restack = (layers: Bindings[]): void => {
    let all: Bindings = new Map();
    shared.standing = layers.map((own) => ({ own, all: (all = new Map([...all, ...own])) }));
  };
  const others = (): Bindings[] => (shared.standing ?? []).map(({ own }) => own).filter((own) => own !== bindings);
  restack([...others(), bindings]);
  return () => restack(others());
}
