// Which bindings are in force, here and now.
import type { AsyncLocalStorage } from "node:async_hooks";
import type { Binding } from "./shared.js";

/** By policy id. */
export type Bindings = ReadonlyMap<string, Binding>;

/** What a call was handed. It follows the call across `await`s and callbacks. */
export interface Scope {
  readonly bindings: Bindings;
  /** Set inside a binding's member, where Node's modules are real: the scope that the member was called from. */
  readonly caller?: Scope;
  /** That member only forwards to Node, so the handed fakes still answer for it. */
  readonly forwards?: boolean;
}

export interface Storage {
  getStore(): Scope | undefined;
  run<R>(scope: Scope | undefined, callback: () => R): R;
}

/** What policybind/seal adds. */
export interface Seal {
  /** Runs the call for which `scope` was made. */
  open<R>(scope: Scope, run: () => R): R;
  /** Seals the globals of a realm. */
  enter(realm: typeof globalThis): void;
}

interface Scopes {
  storage: Storage | undefined;
  seal: Seal | undefined;
  /** Whether `really` is running. */
  isReal: boolean;
  /** The seal's switches, to the functions that they stand in front of. */
  readonly originals: WeakMap<object, unknown>;
  /** Members that see to their own use of Node's modules: those of stock fakes and of doubles. */
  readonly sealAware: WeakSet<object>;
}

// Not imports, which a browser bundle could not resolve.
const hooks = globalThis.process?.getBuiltinModule?.("node:async_hooks");

/** Node's own global object. Jest gives each test file another, but all share Node's modules, and so their switches. */
export const mainGlobal: typeof globalThis =
  globalThis.process?.getBuiltinModule?.("node:vm")?.runInThisContext?.("globalThis") ?? globalThis;

const key = Symbol.for("policybind.scopes.1");

export const scopes: Scopes = ((mainGlobal as { [key]?: Scopes })[key] ??= {
  storage: undefined,
  seal: undefined,
  isReal: false,
  originals: new WeakMap(),
  sealAware: new WeakSet(),
});

/** Browsers cannot follow a callback across `await`, so there it must finish at once. */
function synchronousStorage(): Storage {
  let current: Scope | undefined;
  return {
    getStore: () => current,
    run(scope, callback) {
      const outer = current;
      current = scope;
      try {
        const result = callback();
        if (!(result instanceof Promise)) return result;
        throw new Error(
          "rebind() cannot follow `await` without AsyncLocalStorage. Pass the binding: f<typeof fake>().",
        );
      } finally {
        current = outer;
      }
    },
  };
}

export function storage(): Storage {
  return (scopes.storage ??= hooks
    ? (new hooks.AsyncLocalStorage() as AsyncLocalStorage<Scope | undefined>)
    : synchronousStorage());
}

export const currentScope = (): Scope | undefined => scopes.storage?.getStore();

/** The scope that answers for Node's modules, or nothing where they are real. */
export function sealedScope(): Scope | undefined {
  const scope = scopes.storage?.getStore();
  if (scope === undefined || scopes.isReal || !scopes.seal) return undefined;
  return scope.caller === undefined || scope.forwards ? scope : undefined;
}

function withRealness<R>(isReal: boolean, run: () => R): R {
  const before = scopes.isReal;
  scopes.isReal = isReal;
  try {
    return run();
  } finally {
    scopes.isReal = before;
  }
}

export function within<R>(scope: Scope | undefined, run: () => R): R {
  return storage().run(scope, scopes.isReal ? () => withRealness(false, run) : run);
}

/** Node's modules are real until `run` returns. What it schedules is sealed again, so callbacks keep their bindings. */
export const really = <R>(run: () => R): R => withRealness(true, run);

/** No binding is in force in `run`, nor in anything that it schedules. It must not lead to the code under test. */
export const outside = <R>(run: () => R): R => (currentScope() && hooks ? within(undefined, run) : run());

/** The function that `value` stands in front of, if it is one of the seal's switches. */
export function original<F>(value: F): F {
  return (scopes.originals.get(value as object) as F | undefined) ?? value;
}

/** `callback`, tied to the present async context as Node ties one: its bindings, and every `AsyncLocalStorage`. */
export function carry<This, Args extends unknown[], R>(
  callback: (this: This, ...args: Args) => R,
): (this: This, ...args: Args) => R {
  const resource = hooks && new hooks.AsyncResource("policybind");
  const scope = currentScope();
  return function (...args) {
    const run = (): R => callback.apply(this, args);
    if (resource) return resource.runInAsyncScope(() => withRealness(false, run));
    let result: R;
    storage().run(scope, () => void (result = run()));
    return result!;
  };
}
