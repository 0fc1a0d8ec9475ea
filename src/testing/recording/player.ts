import { original } from "../../runtime/scope.js";
import { Boundary } from "./boundary.js";
import { firstDifference, showAction } from "./compare.js";
import { RecordingError } from "./error.js";
import { applyFill } from "./fills.js";
import { allEntries, isAction, type Action, type Entry, type Event, type Recording } from "./format.js";
import type { RecordingOptions } from "./options.js";
import { Script } from "./script.js";
import { storedForms } from "./secrets.js";

// Taken at load, before a test can freeze them.
const setTimeout = original(globalThis.setTimeout);
const clearTimeout = original(globalThis.clearTimeout);

/** Answers the code's actions from a recording, and sends it the recorded events. */
export class Player extends Boundary {
  /** The whole recording, and then the `during` of each call that is running. */
  readonly #scripts: Script[];
  readonly #numbers = new Map<Entry, number>();
  readonly #ownIds = new Map<number, number>();
  readonly #arguments = new Map<number, unknown[]>();
  #isScheduled = false;
  #phase: "running" | "finishing" | "over" = "running";
  #stallTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly file: string,
    { shapes, entries }: Recording,
    private readonly streams: ReadonlySet<number>,
    options: RecordingOptions,
  ) {
    super(shapes, options);
    for (const entry of allEntries(entries)) this.#numbers.set(entry, this.#numbers.size + 1);
    this.#scripts = [this.#script(entries)];
    this.#progress();
  }

  protected get isLive(): boolean {
    return this.#phase !== "over";
  }

  protected override ownId(id: number): number | undefined {
    return this.#ownIds.get(id);
  }

  /** Sends the events that are left, and fails if the recording has an action that the code never took. */
  async finish(): Promise<void> {
    this.#phase = "finishing";
    await this.tasks.idle();
    const { next } = this.#scripts[0]!;
    if (next && !this.failure) this.#diverge(next, "the code has finished");
  }

  close(): void {
    this.#phase = "over";
    clearTimeout(this.#stallTimer);
  }

  /** When a stream writes depends on when its buffer drains, so each keeps only its own order. */
  #script(entries: readonly Entry[]): Script {
    return new Script(entries, ({ on }) => (this.streams.has(on!) ? on! : 0));
  }

  protected exchange(performed: Action, args: unknown[]): unknown {
    if (this.failure) throw this.failure.error;
    const [action, asBefore] = storedForms(performed, this.options);
    if (this.#phase === "over") {
      const message = `${this.#show(action)} came after the replay of ${this.file} had ended. Await it inside replay().`;
      throw new RecordingError("REPLAY_DIVERGED", message);
    }
    const recorded = this.#match(action, asBefore);
    if (!recorded) return undefined;
    if (recorded.id !== undefined) this.#arguments.set(recorded.id, args);
    if (recorded.during) this.#playDuring(recorded.during);
    this.#progress();
    const value = this.#reading(recorded, () => {
      for (const fill of recorded.fills ?? []) applyFill(args, fill, (json) => this.decode(json));
      const outcome = "throws" in recorded ? recorded.throws : recorded.returns;
      return outcome === undefined ? undefined : this.decode(outcome, args);
    });
    if ("throws" in recorded) throw value;
    return value;
  }

  #match(action: Action, asBefore: () => Action): Action | undefined {
    const script = this.#scripts.at(-1)!;
    const recorded = script.expected(action);
    const isOfStream = this.streams.has(action.on!);
    // A stream may wind down a little further than it had when the recording stopped.
    if (!recorded && isOfStream && this.#phase === "finishing" && /^(end|destroy)$/.test(action.member!)) return;
    const now = (): string => this.#show(action);
    if (!recorded) this.#diverge(isOfStream || !script.next || !isAction(script.next) ? undefined : script.next, now());
    if (recorded.do !== action.do || recorded.on !== action.on || recorded.member !== action.member) {
      this.#diverge(recorded, now());
    }
    const pair = (recordedId: number, id: number): boolean => {
      if (!this.#ownIds.has(recordedId)) this.#ownIds.set(recordedId, id);
      return this.#ownIds.get(recordedId) === id;
    };
    const found = firstDifference(recorded, action, pair);
    if (found && firstDifference(recorded, asBefore(), pair)) {
      const place = firstDifference(this.#hidden(recorded), action, pair) ?? "a credential";
      this.#diverge(recorded, now(), `First difference at ${place}.`);
    }
    if (!isOfStream && action.do !== "abort" && script.isEarly(recorded)) {
      this.#diverge(
        recorded,
        now(),
        "In the recording, this came only after an earlier promise had settled. Is an await missing?",
      );
    }
    script.finish(recorded);
    return recorded;
  }

  #playDuring(entries: readonly Entry[]): void {
    const script = this.#script(entries);
    this.#scripts.push(script);
    try {
      for (let next; (next = script.next);) {
        if (isAction(next)) this.#diverge(next, "the callback has returned");
        this.#deliver(script, next);
      }
    } finally {
      this.#scripts.pop();
    }
  }

  #progress(): void {
    if (this.#phase === "over") return;
    const { timeout = 4000 } = this.options;
    const stalled = (): never =>
      this.#diverge(this.#scripts[0]!.next, `nothing for ${timeout} ms`, "If the code is only slow, raise `timeout`.");
    if (this.#stallTimer?.refresh) this.#stallTimer.refresh();
    else if (timeout < 2 ** 31) {
      clearTimeout(this.#stallTimer);
      this.#stallTimer = setTimeout(() => this.quietly(stalled), timeout);
    }
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    this.tasks.post(() => {
      this.#isScheduled = false;
      // An error that a callback throws ends the replay, as it would end the process.
      this.quietly(() => this.#guarded(() => this.#deliverDue()));
    });
  }

  #guarded(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.fail(error);
    }
  }

  #deliverDue(): void {
    const script = this.#scripts[0]!;
    for (let isFirst = true; this.isLive && !this.failure; isFirst = false) {
      const { next } = script;
      if (!next || isAction(next) || !(isFirst || next.sameTick)) return;
      this.#deliver(script, next);
      this.#progress();
    }
  }

  #deliver(script: Script, event: Event): void {
    script.finish(event);
    const id = event.event === "callback" ? this.ownId(event.on) : event.on;
    const [self, ...args] = this.#reading(event, () => {
      if (!(event.event === "callback" ? this.own : this.handles).has(id!)) throw new Error("it is for an unknown id");
      const callArgs = this.#arguments.get(event.of!) ?? [];
      for (const fill of event.fills ?? []) applyFill(callArgs, fill, (json) => this.decode(json));
      return [event.this ?? { $: "undefined" }, ...(event.args ?? [])].map((json) => this.decode(json, callArgs));
    });
    if (event.event !== "callback") return this.send(id!, event.name ?? event.event, args);
    // What a heeded callback throws has been compared, and the recording says what the binding made of it.
    const isHeeded = this.own.get(id!)!.isHeeded;
    try {
      const result = this.invoke(id!, self, args);
      if (isHeeded && result instanceof Promise) result.catch(() => {});
    } catch (error) {
      if (!isHeeded || this.failure) throw error;
    }
  }

  #reading<R>(entry: Entry, read: () => R): R {
    try {
      return read();
    } catch (error) {
      if (error instanceof RecordingError) this.fail(error);
      const problem = `entry ${this.#numbers.get(entry)} cannot be replayed: ${(error as Error).message}`;
      this.fail(new RecordingError("RECORDING_INVALID", `In ${this.file}, ${problem}. Record it again.`));
    }
  }

  #show(entry: Entry): string {
    if (!isAction(entry)) return `a ${entry.name ?? entry.event} event`;
    return showAction(this.#hidden(entry), this.label(entry));
  }

  /** An older file can hold credentials, which a message must not show. */
  #hidden(action: Action): Action {
    return storedForms(action, { hideCredentials: this.options.hideCredentials })[0];
  }

  #diverge(recorded: Entry | undefined, now: string, detail?: string): never {
    const lines = [
      `The replay of ${this.file} diverged${recorded ? ` at entry ${this.#numbers.get(recorded)}` : ""}.`,
      `  recorded: ${recorded ? this.#show(recorded) : "nothing more"}`,
      `  now:      ${now}`,
      detail,
      "If the change is meant, record it again.",
    ];
    this.fail(new RecordingError("REPLAY_DIVERGED", lines.filter(Boolean).join("\n")));
  }
}
