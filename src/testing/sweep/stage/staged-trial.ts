import { isPromise, type Callable } from "../../doubles/call.js";
import type { Invocation } from "../../doubles/double.js";
import type { AnyFault, Via } from "../../faults/fault.js";
import { hasMethods, kindOf, replaceMethod } from "../../faults/handles.js";
import type { Wrapper } from "../../faults/injector.js";
import { hasCallback, type Traits } from "../../faults/stock.js";
import type { AnyHandleRule } from "../options.js";
import { Trial, type Step } from "../trial.js";
import type { CallEvent, TimerEvent } from "./events.js";
import { currentScene, inScene } from "./scene.js";
import { powerCut, type Stage } from "./stage.js";
import { isStockMember } from "./system.js";

const timerMembers = /^(set(Timeout|Interval)|sleep|timersPromises\.setTimeout)$/;

/** The binding for a run on a stage. It ties each call to the turns and steps that come of it. */
export class StagedTrial extends Trial {
  /** The call that is being made. */
  #call!: CallEvent;
  readonly #endpoints = new Set<object>();

  constructor(
    wrapper: Wrapper,
    seen: Map<string, Via>,
    rules: readonly AnyHandleRule[],
    private readonly stage: Stage,
  ) {
    super(wrapper, seen, rules);
  }

  protected override traitsOf(invocation: Invocation): Traits {
    const traits = super.traitsOf(invocation);
    return !traits.via && isStockMember(this.surface, invocation.member) ? { ...traits, isInfallible: true } : traits;
  }

  protected override produced(value: unknown, invocation: Invocation, traits: Traits): void {
    super.produced(value, invocation, traits);
    const kind = kindOf(value);
    if ((kind !== "Socket" && kind !== "Server") || this.#endpoints.has(value as object)) return;
    this.#endpoints.add(value as object);
    // A pool keeps its idle connections open, in a way that does not keep the process alive.
    for (const name of ["ref", "unref"].filter((method) => hasMethods(value, method)))
      replaceMethod(value as object, name, (original) => () => (this.excuse(value, name === "unref"), original()));
  }

  protected faultFor({ nth }: Step): AnyFault | undefined {
    return (this.#call.fault = this.stage.mishaps?.atCall(this.#call, nth));
  }

  protected override failing(error: unknown, invocation: Invocation): void {
    super.failing(error, invocation);
    const isIt = (event: object): event is CallEvent => "invocation" in event && event.invocation === invocation;
    this.stage.events.findLast(isIt)!.error = error;
  }

  override intercept(invocation: Invocation, proceed: (args: unknown[]) => unknown): unknown {
    const { stage } = this;
    const { member, args, handle } = invocation;
    // `check` can come by a handle of the run's, or an object that keeps its binding.
    if (!stage.mishaps && currentScene()?.isTested === false) return proceed(args);
    // Closing a `FileHandle` again does nothing, and cannot fail.
    if (member === "FileHandle.close" && Reflect.get(handle!, "fd") === -1) return proceed(args);
    if (member === "Socket.write" && (args[0] as { length?: number }).length === 0) return proceed(args);
    const traits = this.traitsOf(invocation);
    if (traits.via === "throw" && member.endsWith("Sync")) stage.loop.beforeSynchronousCall();
    if (stage.isDead) return stopped(invocation, traits, proceed);

    const { thread, isLate } = stage.loop;
    const setsTimer = traits.isInfallible === true && timerMembers.test(member);
    const call: CallEvent = { kind: "call", invocation, traits, setsTimer, thread, isLate, turns: 0, steps: 0 };
    stage.events.push(call);
    this.#call = call;
    if (setsTimer) return this.make(invocation, traits, (given) => this.#setTimer(call, given, proceed));
    if (traits.isInfallible && !member.startsWith("exists")) return this.make(invocation, traits, proceed);
    if (/^create(Read|Write)Stream$/.test(member)) stage.streams.set(String(args[0]), call);
    return inScene({ director: stage, isTested: true, call }, () =>
      this.make(invocation, traits, (given) => noteError(call, given, proceed)),
    );
  }

  /** The clock does not say whose timer it runs, so the timer's callback or promise does. */
  #setTimer(call: CallEvent, args: unknown[], proceed: (args: unknown[]) => unknown): unknown {
    const { loop, events } = this.stage;
    loop.branch(call);
    const claim = (): void => {
      const event = events.at(-1) as TimerEvent;
      if (event.kind !== "timer") return;
      event.call = call;
      event.thread = loop.thread = call.thread;
    };
    const [callback, ...rest] = args;
    function claiming(this: unknown, ...given: unknown[]): unknown {
      claim();
      return (callback as Callable).apply(this, given);
    }
    const result = proceed(typeof callback === "function" ? [claiming, ...rest] : args);
    if (isPromise(result)) result.then(claim, () => {});
    return result;
  }

  /** Connections and servers do not outlive a power cut. */
  hangUp(): void {
    for (const handle of this.#endpoints) {
      const kind = kindOf(handle);
      if (kind === "Socket") (handle as { destroy(): void }).destroy();
      if (kind === "Server") (handle as { close(): void }).close();
    }
  }
}

/** A call by code whose power was cut. It fails, so that the code unwinds and frees what the next run will need. */
function stopped(invocation: Invocation, traits: Traits, proceed: (args: unknown[]) => unknown): unknown {
  const { member, args } = invocation;
  if (traits.isInfallible || member === "Socket.read") return proceed(args);
  if (traits.via === "reject" || invocation.isPromisified) return Promise.reject(powerCut());
  if (traits.via !== "callback" || !hasCallback(args)) throw powerCut();
  currentScene()?.director.turn(() => (args.at(-1) as Callable)(powerCut()), {}, undefined);
  return undefined;
}

/** Makes the call, and keeps its error for the timeline. */
function noteError(call: CallEvent, args: unknown[], proceed: (args: unknown[]) => unknown): unknown {
  const callback = args.at(-1) as Callable;
  function noting(this: unknown, ...results: unknown[]): unknown {
    call.error ??= results[0] ?? undefined;
    return callback.apply(this, results);
  }
  const isFile = call.traits.via === "callback" && call.traits.details !== undefined && !call.invocation.handle;
  try {
    const result = proceed(isFile && hasCallback(args) ? [...args.slice(0, -1), noting] : args);
    // The wrapper hands on a promise of its own, which stays unhandled if the code under test ignores it.
    if (isPromise(result)) result.then(undefined, (error: unknown) => void (call.error ??= error));
    return result;
  } catch (error) {
    call.error ??= error;
    throw error;
  }
}
