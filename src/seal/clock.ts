// Dates, timers and the monotonic clocks.
import { callMember } from "../runtime/inside.js";
import { original, scopes } from "../runtime/scope.js";
import { remember } from "../runtime/shared.js";
import { isCalledByNode } from "./callers.js";
import { builtIn, replace, type Callable, type Members, type Realm } from "./node.js";
import { notInBinding } from "./refusal.js";
import { callReal, dispatch, handed, install, scopeInForce, type Api, type Call, type Install } from "./switch.js";
import { switchValue } from "./values.js";

const clockApi = (name: string, member: string, route?: Api["route"]): Api => ({
  policy: "Clock",
  name,
  member,
  route,
});
const kinds = ["Timeout", "Interval", "Immediate"];

/** A timer is cleared by the clock that set it, wherever that is asked for. */
const clocks = new WeakMap<object, Members>();

function set(call: Call): unknown {
  const timer = dispatch(call);
  const clock = handed(call.scope, "Clock");
  if (clock && typeof timer === "object" && timer) clocks.set(timer, clock);
  return timer;
}

function clear(call: Call): unknown {
  const [timer] = call.args;
  if (timer === undefined || timer === null) return undefined;
  const isReal = typeof timer === "object" && ("_idleTimeout" in timer || "_onImmediate" in timer);
  return isReal && !clocks.has(timer) ? callReal(call) : dispatch(call);
}

function installTimers(owner: object, put: Install, routed: (route: Api["route"] & {}) => Api["route"]): void {
  for (const kind of kinds) {
    put(owner, `set${kind}`, clockApi(`set${kind}`, `set${kind}`, routed(set)));
    const key = `clear${kind}`;
    const before = (owner as Members)[key];
    put(owner, key, clockApi(key, key, routed(clear)));
    const switched = (owner as Members)[key] as Callable;
    if (switched === before) continue;
    const apply = (_: Callable, self: unknown, args: unknown[]): unknown => {
      const clock = clocks.get(args[0] as object);
      if (!clock) return Reflect.apply(switched, self, args);
      // The member may be this very function, as in the normal binding.
      clocks.delete(args[0] as object);
      return callMember(clock[key] as Callable, key, clock, args);
    };
    const front = new Proxy(switched, { apply });
    scopes.originals.set(front, original(switched));
    replace(owner, key, front);
  }
}

const dates = new WeakMap<object, DateConstructor>();

function switchDate(Real: DateConstructor): DateConstructor {
  function now(): [number] | [] {
    const clock = handed(scopeInForce(), "Clock");
    if (!clock) return [];
    const Fake = clock.Date as DateConstructor;
    if (typeof Fake !== "function") throw notInBinding("new Date()", [], "Clock", "Date");
    return [callMember(() => new Fake().getTime(), "Date", undefined, []) as number];
  }
  const switched: DateConstructor = new Proxy(Real, {
    apply: () => String(new switched()),
    construct: (_, args, target) =>
      Reflect.construct(Real, args.length > 0 ? args : now(), target === switched ? Real : target),
  });
  scopes.originals.set(switched, Real);
  // Code that asks `value.constructor === Date` must still hear yes.
  if (Real.prototype.constructor === Real) replace(Real.prototype, "constructor", switched);
  return switched;
}

/** The globals. `put` is `install`, or `reinstall` when a runner's fake timers may have taken their place. */
export function sealClockGlobals(realm: Realm, put: Install): void {
  installTimers(realm, put, (route) => route);
  put(realm.Date, "now", clockApi("Date.now", "now"));
  if (!scopes.originals.has(realm.Date))
    replace(
      realm,
      "Date",
      remember(dates, realm.Date, () => switchDate(realm.Date)),
    );
  // node:test takes it off `process` to time its tests.
  const hrtime = (call: Call): unknown => (!call.self && isCalledByNode() ? callReal(call) : dispatch(call));
  put(realm.process, "hrtime", clockApi("process.hrtime", "hrtime", hrtime));
}

export function sealPerformance(performance: object, put: Install): void {
  put(performance, "now", clockApi("performance.now", "performance.now"));
}

interface Temporal {
  Now: { timeZoneId(): string };
  Instant: { fromEpochMilliseconds(time: number): { toZonedDateTimeISO(zone: unknown): Record<string, Callable> } };
}

function sealTemporal(realm: Realm, put: Install): void {
  const { Now, Instant } = (realm as { Temporal?: Temporal }).Temporal ?? {};
  if (!Now || !Instant) return;
  for (const key of ["instant", "zonedDateTimeISO", "plainDateTimeISO", "plainDateISO", "plainTimeISO"]) {
    const route = (call: Call): unknown => {
      if (!handed(call.scope, "Clock")) return callReal(call);
      const instant = Instant.fromEpochMilliseconds(dispatch({ ...call, args: [] }) as number);
      if (key === "instant") return instant;
      const zoned = instant.toZonedDateTimeISO(call.args[0] ?? Now.timeZoneId());
      return key.startsWith("plain") ? zoned[`toPlain${key.slice("plain".length, -"ISO".length)}`]!() : zoned;
    };
    put(Now, key, clockApi(`Temporal.Now.${key}`, "now", route));
  }
}

/** The globals that Node loads when they are first read, so these wait until a Clock is handed. */
export function sealLazyClockGlobals(realm: Realm, put: Install): void {
  sealPerformance(realm.performance, put);
  put(realm.AbortSignal, "timeout", clockApi("AbortSignal.timeout", "timeoutSignal"));
  sealTemporal(realm, put);
  switchValue(realm.performance, "timeOrigin", "Clock", (clock) => (clock.performance as Members).timeOrigin);
}

/** Node's own modules take their timers from node:timers, and their time-outs are no part of the code under test. */
const unlessNode = (route: (call: Call) => unknown) => (call: Call) =>
  handed(call.scope, "Clock") && !isCalledByNode() ? route(call) : callReal(call);

export const sealTimers = (): void => installTimers(builtIn("node:timers"), install, unlessNode);

export function sealTimersPromises(): void {
  const promises = builtIn("node:timers/promises");
  for (const key of kinds.map((kind) => `set${kind}`))
    install(promises, key, clockApi(`timers/promises.${key}`, `timersPromises.${key}`, unlessNode(dispatch)));
  for (const key of ["wait", "yield"])
    install(promises.scheduler, key, clockApi(`scheduler.${key}`, `timersPromises.scheduler.${key}`));
}
