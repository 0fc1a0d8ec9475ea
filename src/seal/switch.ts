// A switch stands in the place of one of Node's functions, and sends each call where the scope says.
import { callMember } from "../runtime/inside.js";
import { promisified } from "../runtime/promisified.js";
import { outside, really, scopes, sealedScope, type Scope } from "../runtime/scope.js";
import { stockNames, stockPolicy, type StockName } from "../runtime/serves.js";
import { isRunner } from "./callers.js";
import { isEvaluating } from "./evaluation.js";
import { builtIn, replace, type Callable, type Members } from "./node.js";
import { notHanded, notInBinding, notServed } from "./refusal.js";

export interface Call {
  readonly api: Api;
  readonly scope: Scope;
  readonly self: unknown;
  readonly args: unknown[];
  readonly real: Callable;
}

/** One of Node's functions. */
export interface Api {
  readonly policy: StockName;
  /** As a user writes it: "fs.rmSync". */
  readonly name: string;
  /** Its path in a binding: "promises.rm". Without one, no binding serves it. */
  readonly member?: string;
  /** What the call would do that a sealed one may not: "change files". Nothing if it only looks. */
  readonly effect?: string | ((args: unknown[]) => string | undefined);
  /** It fails by rejecting. */
  readonly rejects?: boolean;
  /** Stands for `promisify(member)`. */
  readonly isPromisified?: boolean;
  /** Takes the place of `dispatch`, for a call that needs more than the rules. */
  readonly route?: (call: Call) => unknown;
}

export const ids = Object.fromEntries(stockNames.map((name) => [name, stockPolicy(name).id])) as Record<
  StockName,
  string
>;

/** The members of the binding that `scope` was handed for `policy`. */
export const handed = (scope: Scope | undefined, policy: StockName): Members | undefined =>
  scope?.bindings.get(ids[policy])?.members;

/** The scope that answers for Node's modules, which is none while a module is being loaded. */
export function scopeInForce(): Scope | undefined {
  const scope = sealedScope();
  return scope && !isEvaluating(scope) ? scope : undefined;
}

/** The hosts pass on which stock policies the configuration selects as normal. */
export const isLetThrough = (scope: Scope, policy: StockName): boolean =>
  scope.forwards === true ||
  really(() => process.env.POLICYBIND_NORMAL ?? "")
    .split(",")
    .includes(policy.toLowerCase());

export const callReal = ({ real, self, args }: Call): unknown => Reflect.apply(real, self, args);

export function fail({ api }: Call, error: Error): Promise<never> {
  if (api.rejects) return Promise.reject(error);
  throw error;
}

const paths = new Map<string, string[]>();

/** Calls a member of a handed binding in place of Node's function. */
export function serve(call: Call, members: Members, member: string, args = call.args): unknown {
  let path = paths.get(member);
  if (!path) paths.set(member, (path = member.split(".")));
  let owner: unknown;
  let found: unknown = members;
  for (const name of path) found = ((owner = found) as Members | undefined)?.[name];
  if (typeof found !== "function") return fail(call, notInBinding(call.api.name, call.args, call.api.policy, member));
  if (call.api.isPromisified)
    found = (found as Callable & Members)[promisified] ?? builtIn("node:util").promisify(found);
  return scopes.sealAware.has(found as object)
    ? Reflect.apply(found as Callable, owner, args)
    : callMember(found as Callable, path.at(-1)!, owner, args);
}

/** For a call that no handed binding covers: it may look, but not touch. */
export function guard(call: Call, refusal = notHanded): unknown {
  const { api, scope, args } = call;
  const effect = typeof api.effect === "function" ? api.effect(args) : api.effect;
  if (effect === undefined || isLetThrough(scope, api.policy)) return callReal(call);
  if (isRunner()) return outside(() => callReal(call));
  return fail(call, refusal(api.name, args, api.policy, effect));
}

export function dispatch(call: Call): unknown {
  const { policy, member } = call.api;
  if (member === undefined) return guard(call, notServed);
  const members = handed(call.scope, policy);
  return members ? serve(call, members, member) : guard(call);
}

export function switchFor(real: Callable, api: Api): Callable {
  const route = api.route ?? dispatch;
  function switched(this: unknown, ...args: unknown[]): unknown {
    const scope = sealedScope();
    if (scope === undefined) return Reflect.apply(real, this, args);
    const call: Call = { api, scope, self: this, args, real };
    return isEvaluating(scope) ? outside(() => callReal(call)) : route(call);
  }
  scopes.originals.set(switched, real);
  return switched;
}

/** Puts a switch in the place of `owner[key]`, with the function's name, length and properties. */
export function install(owner: object, key: string, api: Api): void {
  const real = (owner as Members)[key] as Callable & Members;
  if (typeof real !== "function" || scopes.originals.has(real)) return;
  const switched = switchFor(real, api);
  const {
    prototype: _,
    arguments: __,
    caller: ___,
    ...properties
  } = Object.getOwnPropertyDescriptors(real) as PropertyDescriptorMap;
  // These lead to the real function without passing its name.
  for (const variant of ["native", "bigint", promisified] as const) {
    const value: unknown = properties[variant]?.value;
    if (typeof value !== "function") continue;
    const differences =
      variant === promisified
        ? { isPromisified: true, rejects: true }
        : { name: `${api.name}.${variant}`, member: `${api.member}.${variant}` };
    properties[variant] = { ...properties[variant], value: switchFor(value as Callable, { ...api, ...differences }) };
  }
  replace(owner, key, Object.defineProperties(switched, properties));
}

/** Puts a switch in front of what has replaced one since, such as a runner's fake timer, whose properties stay live. */
export function reinstall(owner: object, key: string, api: Api): void {
  const current = (owner as Members)[key] as Callable;
  if (typeof current !== "function" || scopes.originals.has(current)) return;
  const switched = switchFor(current, api);
  const front = new Proxy(current, { apply: (_, self, args) => Reflect.apply(switched, self, args) });
  scopes.originals.set(front, current);
  replace(owner, key, front);
}

/** For a class that no binding can stand in for. */
export function guardClass(owner: object, key: string, api: Api): void {
  const front: Callable = new Proxy((owner as Members)[key] as Callable, {
    construct(Real, args, target) {
      const real = (): object => Reflect.construct(Real, args, target === front ? Real : target);
      const scope = scopeInForce();
      return scope ? (guard({ api, scope, self: undefined, args, real }, notServed) as object) : real();
    },
  });
  replace(owner, key, front);
}

export type Install = typeof install;
