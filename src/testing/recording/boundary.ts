import type { EventEmitter } from "node:events";
import { isObject } from "../../runtime/binding.js";
import { remember } from "../../runtime/shared.js";
import { tagOf } from "./bytes.js";
import { decode, define } from "./decode.js";
import { classNameOf, encode, type Origin } from "./encode.js";
import { builtin, RecordingError } from "./error.js";
import { valueAt } from "./fills.js";
import { isJsonObject, type Action, type Json, type JsonObject, type Path, type Shape } from "./format.js";
import { emitterStandIn, objectStandIn } from "./objects.js";
import type { RecordingOptions } from "./options.js";
import { responseOf } from "./response.js";
import type { Link, StandIn } from "./stand-in.js";
import { promiseStandIn, signalStandIn, streamStandIn, webStreamStandIn } from "./streams.js";
import { Tasks } from "./tasks.js";

type Callable = (...args: unknown[]) => unknown;
type InContext = <R>(task: () => R) => R;

/** Callbacks and events run in the context that asked for them, so that `rebind` holds there. */
function captureContext(): InContext {
  const resource = new (builtin("node:async_hooks").AsyncResource)("Recording");
  return (task) => resource.runInAsyncScope(task);
}

/** These take no notice of what a callback returns, which is often an accident of an arrow function. */
const ignoresAnswers = /^(set(Timeout|Interval|Immediate)|nextTick|on|once|connect|createConnection|createServer)$/;

/** The code's side of a recording or a replay: it makes the stand-ins, and turns what is done to them into actions. */
export abstract class Boundary {
  /** Rejects at the first failure, even one that the code has caught. */
  readonly failed: Promise<never>;
  failure: { error: unknown } | undefined;
  protected readonly tasks = new Tasks();
  protected readonly handles = new Map<number, StandIn & { shape?: string; inContext: InContext }>();
  protected readonly references = new WeakMap<object, JsonObject>();
  /** The code's callbacks and signals, by id. */
  protected readonly own = new Map<number, { value: object; inContext: InContext; isHeeded: boolean }>();
  readonly #ownIds = new Map<object, number>();
  /** The streams that are the body of a response. */
  readonly #bodies = new Set<number>();
  #reject!: (error: unknown) => void;

  constructor(
    protected readonly shapes: Record<string, Shape>,
    protected readonly options: RecordingOptions,
  ) {
    this.failed = new Promise((_, reject) => (this.#reject = reject));
    this.failed.catch(() => {});
  }

  /** Carries out the action, live or from the file, and returns or throws its outcome. */
  protected abstract exchange(action: Action, args: unknown[], self: unknown): unknown;
  /** False once a replay is over, when the steps that streams take by themselves have nothing left to reach. */
  protected abstract get isLive(): boolean;
  protected watch(_handle: number, _name: string): void {}
  protected demand(_handle: number, _isWanted: boolean): void {}
  /** The key in `own` for an id in the file. */
  protected ownId(id: number): number | undefined {
    return id;
  }

  get binding(): object {
    return this.decode({ $: "handle", id: 0, shape: "binding" }) as object;
  }

  protected fail(error: unknown): never {
    this.failure ??= { error };
    this.#reject(this.failure.error);
    throw this.failure.error;
  }

  /** Runs a step from a place where a failure of ours has no caller to go to. It is reported through `failed`. */
  protected quietly(step: () => unknown): boolean {
    try {
      step();
      return true;
    } catch (error) {
      if (!this.failure || error !== this.failure.error) throw error;
      return false;
    }
  }

  protected refuse(what: string, place: string, fix: string): never {
    this.fail(new RecordingError("RECORDING_UNSUPPORTED", `Cannot record ${what}, in ${place}. ${fix}`));
  }

  protected label({ on, member }: Pick<Action, "on" | "member">): string {
    const owner = on ? `${this.handles.get(on)?.shape?.replace(/ \d+$/, "") ?? "handle"}#${on}` : "";
    return [owner, member].filter(Boolean).join(".");
  }

  #perform(head: Action, args: unknown[] | undefined, self?: unknown): unknown {
    const signals: AbortSignal[] = [];
    const origin = this.#codeOrigin(head, signals);
    const action = args?.length ? { ...head, args: args.map((arg) => encode(arg, origin)) } : head;
    const result = this.exchange(action, args ?? [], self);
    for (const signal of signals) this.#followSignal(signal, result);
    return result;
  }

  /** An abort is an action, so that a replay does not give the error before the code has asked for it. */
  #followSignal(signal: AbortSignal, result: unknown): void {
    const handle = this.handles.get(this.references.get(result as object)?.id as number);
    if (!handle?.receive) return;
    const aborted = (): void => void (this.isLive && this.quietly(() => this.#perform({ do: "abort" }, [signal])));
    signal.addEventListener("abort", aborted, { once: true });
    const stop = (): void => signal.removeEventListener("abort", aborted);
    const { receive } = handle;
    handle.receive = (name, args) => {
      if (["resolve", "reject", "close"].includes(name)) stop();
      receive(name, args);
    };
  }

  #codeOrigin(action: Action, signals: AbortSignal[]): Origin {
    const { classes = [], opaque = [] } = this.options;
    const own = ($: string, value: object): JsonObject => {
      const id = remember(this.#ownIds, value, () => this.#ownIds.size + 1);
      const isHeeded = !ignoresAnswers.test(action.member ?? "") && !this.handles.get(action.on!)?.receive;
      if (action.do !== "answer" || !this.own.has(id))
        this.own.set(id, { value, inContext: captureContext(), isHeeded });
      return { $, id };
    };
    // What a callback returns, or is tested with `instanceof`, can be anything at all.
    const isLenient = action.do === "answer" || action.member === "@@Symbol.hasInstance";
    const refuse = (what: string, fix: string): Json =>
      isLenient ? { $: "unknown" } : this.refuse(what, `the arguments of ${this.label(action)}`, fix);
    return {
      classes,
      adoptsPlain: false,
      refuse,
      known: (value) =>
        this.references.get(value) ??
        (opaque.includes(value) ? { $: "opaque", index: opaque.indexOf(value) } : undefined),
      adopt(value, inner) {
        if (typeof value === "function") return own("callback", value);
        if (tagOf(value) === "AbortSignal") {
          signals.push(value as AbortSignal);
          return { ...own("ownSignal", value), ...((value as AbortSignal).aborted && { aborted: true }) };
        }
        if (classNameOf(value).replace(/^_/, "") !== "Request" || tagOf(value) !== "Request") return undefined;
        const { method, url, headers, body, redirect, signal } = value as Request;
        if (body) return refuse("a Request that has a body", "Pass the URL and the options: fetch(url, { body }).");
        return { $: "Request", method, url, headers: inner(headers), redirect, signal: inner(signal) };
      },
    };
  }

  /** Calls one of the code's callbacks. What it returns or throws is an action. */
  protected invoke(id: number, self: unknown, args: unknown[]): unknown {
    const { value: callback, inContext, isHeeded } = this.own.get(id)!;
    const run = (): unknown => inContext(() => Reflect.apply(callback as Callable, self, args));
    if (!isHeeded) return run();
    const answer = (member: string, value: unknown): unknown => {
      const isNews = value !== undefined || member === "throws";
      if (isNews && this.isLive && !this.failure) this.#perform({ do: "answer", member }, [callback, value]);
      if (member === "throws") throw value;
      return value;
    };
    let result: unknown;
    try {
      result = run();
    } catch (error) {
      return answer("throws", error);
    }
    if (tagOf(result) !== "Promise") return answer("returns", result);
    return (result as Promise<unknown>).then(
      (value) => answer("returns", value),
      (error) => answer("throws", error),
    );
  }

  protected send(handle: number, name: string, args: unknown[]): void {
    const { receive, inContext } = this.handles.get(handle)!;
    inContext(() => receive?.(name, args));
  }

  protected isListening(handle: number, name: string): boolean {
    return (this.handles.get(handle)!.value as EventEmitter).listenerCount(name) > 0;
  }

  /** `args` are those of the call that the value may refer to. */
  protected decode(json: Json, args: unknown[] = []): unknown {
    const { classes = [], opaque = [] } = this.options;
    const revive = (part: JsonObject, inner: (json: Json) => unknown): unknown => {
      if (part.$ === "argument") return valueAt(args, part.path as Path);
      if (part.$ === "opaque") return opaque[part.index as number] ?? missingOpaque(part.index as number);
      if (part.$ === "callback" || part.$ === "ownSignal") return this.own.get(this.ownId(part.id as number)!)?.value;
      if (part.$ === "Response") {
        if (isJsonObject(part.body)) this.#bodies.add(part.body.id as number);
        return responseOf(part as never, inner(part.headers!) as Headers, inner(part.body!) as ReadableStream | null);
      }
      const { value } = remember(this.handles, part.id as number, () => this.#standIn(part));
      if ("reason" in part) this.send(part.id as number, "abort", [inner(part.reason!)]);
      for (const [key, item] of (part.entries ?? []) as [string, Json][]) define(value, key, inner(item));
      return value;
    };
    return decode(json, { classes, revive });
  }

  #standIn({ $, id, shape: name }: JsonObject): StandIn & { shape?: string; inContext: InContext } {
    const on = (id as number) || undefined;
    const link: Link = {
      perform: (verb, member, args, self) => this.#perform({ do: verb, on, member }, args, self),
      attempt: (member, args) => this.isLive && this.quietly(() => link.perform("call", member, args)),
      watch: (event) => this.watch(id as number, event),
      demand: (isWanted) => this.demand(id as number, isWanted),
    };
    const shape = this.shapes[name as string]!;
    const kinds: Record<string, () => StandIn> = {
      promise: promiseStandIn,
      signal: signalStandIn,
      webStream: () => webStreamStandIn(link, this.#bodies.has(id as number)),
      stream: () => streamStandIn(link, shape),
      emitter: () => emitterStandIn(link, shape),
    };
    const standIn =
      kinds[$ === "handle" ? shape.kind : ($ as string)]?.() ?? objectStandIn(link, shape, name as string);
    this.references.set(standIn.value, $ === "handle" ? { $, id: id!, shape: name! } : { $: $!, id: id! });
    return { ...standIn, shape: (name ?? $) as string, inContext: captureContext() };
  }

  protected isStandIn(value: unknown): value is object {
    return isObject(value) && this.references.has(value);
  }

  protected idOfOwn(value: object): number | undefined {
    return this.#ownIds.get(value);
  }
}

function missingOpaque(index: number): never {
  const message = `The recording names object ${index + 1} of the \`opaque\` option. Give replay() the same list as record().`;
  throw new RecordingError("RECORDING_UNSUPPORTED", message);
}
