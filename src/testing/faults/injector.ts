import { isObject } from "../../runtime/binding.js";
import { follow, isPromise, type Callable } from "../doubles/call.js";
import { Double, type Interceptor, type Invocation } from "../doubles/double.js";
import { Layers, toBinding } from "../doubles/layers.js";
import { doublesOf } from "../doubles/registry.js";
import { tagOf } from "../doubles/snapshot.js";
import { surfaceOf } from "../doubles/surface.js";
import { printUse } from "../messages/print.js";
import { closeThen, deliver, errorOf, UnsuitableFault } from "./deliver.js";
import { listOf, type AnyFault, type Via } from "./fault.js";
import { kindOf, watchHandle } from "./handles.js";
import { shorten } from "./short.js";
import { hasCallback, stockTraits, type Traits } from "./stock.js";

/** Whether `fault` can apply to a call. One that names no member passes over calls that it does not suit. */
export function fits(fault: AnyFault, invocation: Invocation, traits: Traits): boolean {
  const { member, args } = invocation;
  const suits = (): boolean =>
    fault.short === undefined
      ? !traits.isInfallible
      : shortened(invocation, traits, 0) !== undefined && /read|write/i.test(member);
  return (
    (fault.on === undefined ? suits() : listOf(fault.on).includes(member)) && (fault.where?.({ member, args }) ?? true)
  );
}

function shortened({ args }: Invocation, { via, dataAt }: Traits, limit: number): unknown[] | undefined {
  if (dataAt !== undefined) return shorten(args, limit, dataAt, true);
  // Node's other functions, such as `writeFile`, move all the bytes or fail.
  return via ? undefined : shorten(args, limit, Math.min(1, args.length - 1), false);
}

export interface Wrapper {
  readonly double: Double;
  readonly surface: object;
}

export function wrapperOf(binding: unknown, caller: string): Wrapper {
  const double = new Double(new Layers(undefined, toBinding(binding, caller)));
  return { double, surface: surfaceOf(double) };
}

/** A wrapper that fails the calls that its subclass chooses. */
export abstract class Injector implements Interceptor {
  readonly double: Double;
  readonly surface: object;
  readonly #watched = new WeakSet<object>();

  /** `seen` says how members of the user's own fail, going by what they have returned. */
  constructor(
    { double, surface }: Wrapper,
    protected readonly seen = new Map<string, Via>(),
  ) {
    this.double = double;
    this.surface = surface;
    double.interceptor = this;
  }

  /** Called once for each call, before it is made. */
  protected abstract choose(invocation: Invocation, traits: Traits): AnyFault | undefined;

  /** Called with what a call returned or resolved to, and with each connection that a returned server accepts. */
  protected produced(value: unknown, invocation: Invocation, traits: Traits): void {
    const kind = kindOf(value);
    if (!kind || !isObject(value) || this.#watched.has(value)) return;
    if (traits.isInfallible && !traits.opens) return;
    this.#watched.add(value);
    watchHandle(this.double, value, kind, (socket) => this.produced(socket, { ...invocation, handle: value }, traits));
  }

  protected traitsOf(invocation: Invocation): Traits {
    return stockTraits(invocation, (member) => member in this.surface) ?? {};
  }

  /** Told of the error that a fault is about to deliver. */
  protected failing(_error: unknown, _invocation: Invocation): void {}

  reset(): void {}

  intercept(invocation: Invocation, proceed: (args: unknown[]) => unknown): unknown {
    return this.make(invocation, this.traitsOf(invocation), proceed);
  }

  /** Makes a call, or fails it. */
  protected make(invocation: Invocation, traits: Traits, proceed: (args: unknown[]) => unknown): unknown {
    const observed = (args: unknown[]): unknown => {
      const produced = (value: unknown): void => this.produced(value, invocation, traits);
      const callback = args.at(-1) as Callable;
      const observing: Callable = (error, ...results) => {
        if (!error && results.length > 0) produced(results[0]);
        return callback(error, ...results);
      };
      const opensByCallback = traits.opens && hasCallback(args) && (traits.via ?? "callback") === "callback";
      const result = proceed(opensByCallback ? [...args.slice(0, -1), observing] : args);
      if (isPromise(result)) return (this.seen.set(invocation.member, "reject"), follow(result, produced));
      if (kindOf(result) === "Socket") this.seen.set(invocation.member, "event");
      if (result !== undefined || !opensByCallback) produced(result);
      return result;
    };
    const fault = this.choose(invocation, traits);
    if (!fault) return observed(invocation.args);
    try {
      return this.#inject(fault, invocation, traits, observed);
    } catch (error) {
      if (!(error instanceof UnsuitableFault)) throw error;
      const use = printUse(this.double.label(invocation.member), invocation);
      const message = `The fault does not suit ${use}: ${error.message}.\n  at ${invocation.site}`;
      this.double.violations.push(message);
      throw invocation.site.error(message);
    }
  }

  #inject(fault: AnyFault, invocation: Invocation, traits: Traits, proceed: (args: unknown[]) => unknown): unknown {
    if (fault.short !== undefined) {
      const args = shortened(invocation, traits, fault.short);
      if (!args) throw new UnsuitableFault("it is not a read or write that can be made short");
      return proceed(args);
    }
    const via = fault.via ?? this.#via(invocation, traits);
    const fail = (): unknown => {
      if ("returns" in fault) return via === "reject" ? Promise.resolve(fault.returns) : fault.returns;
      const error = errorOf(fault, invocation, traits);
      this.failing(error, invocation);
      const result = deliver(error, via, invocation, traits, proceed);
      if (traits.failed) this.produced(result, invocation, traits);
      return result;
    };
    return traits.closes ? closeThen(fail, invocation, proceed) : fail();
  }

  #via({ member, args, implementation, isPromisified }: Invocation, { via }: Traits): Via {
    if (isPromisified) return "reject";
    if (via) return via;
    const isStubbedAsync = doublesOf(this.surface, "withFaults").some(({ expectations }) =>
      expectations.some((expected) => expected.member === member && expected.isAsync),
    );
    if (isStubbedAsync || tagOf(implementation) === "AsyncFunction") return "reject";
    return this.seen.get(member) ?? (hasCallback(args) ? "callback" : "throw");
  }
}
