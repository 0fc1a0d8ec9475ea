import { remember, type Binding } from "../../runtime/shared.js";
import { Boundary } from "./boundary.js";
import { tagOf } from "./bytes.js";
import { encode } from "./encode.js";
import { applyFill, FillWatcher, valueAt } from "./fills.js";
import type { Action, Entry, Event, Fill, Json, JsonObject, Recording } from "./format.js";
import type { RecordingOptions } from "./options.js";
import { operate, substitute } from "./real.js";
import { addShape, shapeOf } from "./shapes.js";
import { tap, type Tap } from "./taps.js";

type Callable = (...args: unknown[]) => unknown;

/** A call whose arguments the binding may fill in or hand back. */
interface Call {
  readonly action: Action;
  readonly args: unknown[];
  realArgs: unknown[];
  watcher?: FillWatcher;
}

/** Runs actions on the real binding, and writes down all that happens. */
export class Recorder extends Boundary {
  readonly #entries: Entry[] = [];
  /** Where entries go: to the recording, or to the `during` of the call that is running. */
  #log = this.#entries;
  readonly #reals = new Map<number, object>();
  readonly #known = new Map<object, JsonObject>();
  readonly #taps = new Map<number, Tap>();
  readonly #wrappers = new WeakMap<object, Callable>();
  #lastCallId = 0;
  #isSameTick = false;
  #isStopped = false;
  protected readonly isLive = true;

  constructor(
    private readonly source: Binding,
    options: RecordingOptions,
  ) {
    super({ binding: shapeOf(source.members, true) }, options);
    this.#reals.set(0, source.members);
    this.#known.set(source.members, { $: "handle", id: 0, shape: "binding" });
  }

  /** From here on the stand-ins still work, so that the code can clean up, but nothing is kept. */
  async stop(): Promise<Recording> {
    await new Promise<void>((resolve) => this.tasks.post(resolve));
    this.#isStopped = true;
    return { shapes: { ...this.shapes }, entries: this.#entries };
  }

  protected exchange(action: Action, args: unknown[], self: unknown): unknown {
    if (!this.#isStopped) this.#log.push(action);
    if (action.do === "answer" || action.do === "abort") return undefined;
    const call: Call = { action, args, realArgs: args };
    const isData = (value: object): boolean => !this.#known.has(value) && !this.options.opaque?.includes(value);
    call.realArgs = args.map((arg) => this.#toReal(arg, call));
    call.watcher = new FillWatcher(action, call.realArgs, isData);

    const [outer, during] = [this.#log, (this.#log = [])];
    let outcome: ["returns" | "throws", unknown];
    try {
      outcome = ["returns", this.#run(action, call.realArgs, this.isStandIn(self) ? this.#toReal(self) : undefined)];
    } catch (error) {
      outcome = ["throws", error];
    }
    this.#log = outer;
    if (during.length > 0) action.during = during;

    const [kind, real] = outcome;
    const place = `the result of ${this.label(action)}`;
    Object.assign(action, this.#fills(call, real, place));
    const { json, value } = this.#toCode(real, place, call);
    if (real !== undefined || kind === "throws") action[kind] = json;
    if (kind === "throws") throw value;
    return value;
  }

  #run(action: Action, args: unknown[], self: unknown): unknown {
    const { on = 0, member } = action;
    const cancel = member === "cancel" && this.#taps.get(on)?.cancel;
    if (cancel) return cancel();
    const result = operate(action, this.#reals.get(on)!, on === 0 ? this.source : undefined, args, self);
    // A stream's stand-in answers the code itself, so what the real one returns for its traffic is only noise.
    const isStream = this.shapes[this.handles.get(on)!.shape!]?.kind === "stream";
    return isStream && ["write", "end", "destroy"].includes(member!) ? undefined : result;
  }

  protected override watch(handle: number, name: string): void {
    this.#taps.get(handle)?.watch?.(name);
  }

  protected override demand(handle: number, isWanted: boolean): void {
    this.#taps.get(handle)?.demand?.(isWanted);
  }

  #toReal(given: unknown, call?: Call): unknown {
    return substitute(given, this.options.classes ?? [], (value) => {
      if (this.options.opaque?.includes(value)) return value;
      if (this.isStandIn(value)) return this.#reals.get(this.references.get(value)!.id as number);
      return typeof value === "function" ? this.#wrapper(value, call) : undefined;
    });
  }

  #wrapper(callback: object, call: Call | undefined): unknown {
    const id = this.idOfOwn(callback);
    if (id === undefined) return callback;
    // A listener needs one wrapper, by which it can be removed. A completion needs to know its call.
    const isCompletion =
      call?.args.some((arg) => typeof arg === "object" && arg !== null && !this.isStandIn(arg)) &&
      !/^(on|off|add|remove|(un)?(subscribe|watch))/.test(call.action.member ?? "");
    const deliver = (self: unknown, args: unknown[]): unknown => {
      const event: Event = { event: "callback", on: id, this: this.#known.get(self as object) };
      const values = this.#happen(event, args, isCompletion ? call : undefined);
      const result = this.invoke(id, event.this && this.decode(event.this), values);
      if (isCompletion) call?.watcher?.overlookChanges();
      return this.#toReal(result);
    };
    const make = (): Callable => {
      const quietly = this.quietly.bind(this);
      function wrapper(this: unknown, ...args: unknown[]): unknown {
        let result: unknown;
        quietly(() => (result = deliver(this, args)));
        return result;
      }
      this.#known.set(wrapper, { $: "callback", id });
      return Object.defineProperty(wrapper, "length", { value: (callback as Callable).length });
    };
    return isCompletion ? make() : remember(this.#wrappers, callback, make);
  }

  /** Writes down an event, and gives its arguments as the code is to have them. */
  #happen(event: Event, args: unknown[], call?: Call): unknown[] {
    const subject = { emit: `the "${event.name}" event`, callback: "a callback's arguments" }[event.event as string];
    const place = `${subject ?? "the outcome"}${call ? ` of ${this.label(call.action)}` : ""}`;
    const converted = args.map((arg) => this.#toCode(arg, place, call));
    if (args.length > 0) event.args = converted.map(({ json }) => json);
    if (call) {
      Object.assign(event, this.#fills(call, args[event.event === "callback" ? 1 : 0], place));
      if (event.fills || converted.some(({ namesArgument }) => namesArgument)) {
        event.of = call.action.id ??= ++this.#lastCallId;
      }
    }
    if (this.#log === this.#entries) {
      if (this.#isSameTick) event.sameTick = true;
      this.#isSameTick = true;
      const clear = (): void => void (this.#isSameTick = false);
      process.nextTick(clear);
      void Promise.resolve().then(clear);
    }
    if (!this.#isStopped) this.#log.push(event);
    return converted.map(({ value }) => value);
  }

  #fills(call: Call, outcome: unknown, place: string): { fills?: Fill[] } {
    const shared = new Set<Json | undefined>();
    const fills = call.watcher?.changes(outcome, (real) => {
      const { json, value } = this.#toCode(real, place);
      if (Object.is(value, real)) shared.add(json);
      return json;
    });
    for (const fill of fills ?? []) {
      // The code sees the change by itself, unless the binding had a copy or put a handle there.
      const holder = fill.path.slice(0, -1);
      const wasCopied = holder.length > 0 && valueAt(call.args, holder) !== valueAt(call.realArgs, holder);
      const hasHandle = fill.value !== undefined && !shared.has(fill.value);
      if (fill.offset === undefined && (wasCopied || hasHandle))
        applyFill(call.args, fill, (json) => this.decode(json));
    }
    return fills?.length ? { fills } : {};
  }

  /** Data reaches the code as it is. What holds a handle is rebuilt around a stand-in, as a replay would. */
  #toCode(real: unknown, place: string, call?: Call): { json: Json; value: unknown; namesArgument: boolean } {
    const { classes = [], opaque = [] } = this.options;
    let [isData, namesArgument] = [true, false];
    const json = encode(real, {
      classes,
      adoptsPlain: true,
      refuse: (what, fix) => (this.#isStopped ? null : this.refuse(what, place, fix)),
      known: (value) => {
        const path = call?.watcher?.paths.get(value);
        const known: Json | undefined = path
          ? { $: "argument", path }
          : (this.#known.get(value) ?? this.references.get(value) ?? this.#ownReference(value, opaque));
        namesArgument ||= path !== undefined;
        isData &&= known === undefined;
        return known;
      },
      adopt: (value, inner) => ((isData = false), this.#adopt(value, inner, call)),
    });
    return { json, value: isData ? real : this.decode(json, call?.args), namesArgument };
  }

  #ownReference(value: object, opaque: readonly object[]): Json | undefined {
    if (opaque.includes(value)) return { $: "opaque", index: opaque.indexOf(value) };
    const id = this.idOfOwn(value);
    return id === undefined ? undefined : { $: typeof value === "function" ? "callback" : "ownSignal", id };
  }

  #adopt(real: object, inner: (part: unknown) => Json, call: Call | undefined): Json {
    const tag = tagOf(real);
    if (tag === "Response") {
      const { status, statusText, url, redirected, type, headers, body } = real as Response;
      return { $: tag, status, statusText, url, redirected, type, headers: inner(headers), body: inner(body) };
    }
    const id = this.#reals.size;
    const $ = { Promise: "promise", AbortSignal: "signal", ReadableStream: "webStream" }[tag];
    const reference: JsonObject = $ ? { $, id } : { $: "handle", id, shape: addShape(this.shapes, real) };
    this.#reals.set(id, real);
    this.#known.set(real, reference);

    const pass = (event: Event, name: string, args: unknown[], of?: Call): void =>
      void this.quietly(() => this.send(id, name, this.#happen(event, args, of)));
    const sink = {
      emit: (name: string, ...args: unknown[]) => pass({ event: "emit", on: id, name }, name, args),
      settle: (event: "resolve" | "reject", value: unknown) =>
        pass({ event, on: id }, event, value === undefined ? [] : [value], call),
      isListening: (name: string) => this.isListening(id, name),
      tasks: this.tasks,
    };
    this.#taps.set(id, tap(real, $ ?? this.shapes[reference.shape as string]!.kind, sink));

    if ($ === "signal" && (real as AbortSignal).aborted)
      return { ...reference, reason: inner((real as AbortSignal).reason) };
    // The promise form of `exec` has the child as a property.
    const entries = $ === "promise" ? Object.entries(real).map(([key, part]) => [key, inner(part)]) : [];
    return entries.length > 0 ? { ...reference, entries } : reference;
  }
}
