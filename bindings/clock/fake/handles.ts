import { carry } from "../../../src/runtime/scope.js";
import type { Alarm, Timeline } from "./timeline.js";

export type Callback = (...args: unknown[]) => void;

/** What Node's `Timeout` and `Immediate` have in common. */
abstract class Handle {
  protected readonly alarm: Alarm;
  protected isClosed = false;
  readonly #timeline: Timeline;

  constructor(timeline: Timeline, isImmediate: boolean) {
    this.#timeline = timeline;
    const ring = carry(() => this.isClosed || this.run());
    this.alarm = { due: 0, order: 0, index: -1, isImmediate, hasRef: true, ring };
    // Logs and assertions show a handle, and have no use for the clock behind it.
    Object.defineProperty(this, "alarm", { enumerable: false });
  }

  protected abstract run(): void;

  ref(): this {
    this.alarm.hasRef = true;
    return this;
  }

  unref(): this {
    this.alarm.hasRef = false;
    return this;
  }

  hasRef(): boolean {
    return this.alarm.hasRef;
  }

  close(): this {
    this.isClosed = true;
    this.#timeline.queue.remove(this.alarm);
    return this;
  }

  [Symbol.dispose](): void {
    this.close();
  }
}

export class Immediate extends Handle {
  readonly #call: () => void;

  constructor(timeline: Timeline, callback: Callback, args: unknown[]) {
    super(timeline, true);
    this.#call = () => callback.apply(this, args);
    timeline.set(this.alarm, 0);
  }

  override hasRef(): boolean {
    return !this.isClosed && super.hasRef();
  }

  protected run(): void {
    this.isClosed = true;
    this.#call();
  }
}

// Unique across clocks, so that a timer's number means nothing to another clock.
let lastId = 0;

export class Timeout extends Handle {
  readonly #id = ++lastId;
  readonly #timeline: Timeline;
  readonly #numbered: Map<number, Timeout>;
  readonly #call: () => void;

  /** `numbered` holds the timers whose number has been asked for. */
  constructor(
    timeline: Timeline,
    numbered: Map<number, Timeout>,
    callback: Callback,
    args: unknown[],
    readonly _idleTimeout: number,
    readonly _repeat: number | null,
  ) {
    super(timeline, false);
    this.#timeline = timeline;
    this.#numbered = numbered;
    this.#call = () => callback.apply(this, args);
    this.refresh();
  }

  refresh(): this {
    if (!this.isClosed) this.#timeline.set(this.alarm, this._idleTimeout);
    return this;
  }

  override close(): this {
    this.#numbered.delete(this.#id);
    return super.close();
  }

  [Symbol.toPrimitive](): number {
    if (!this.isClosed) this.#numbered.set(this.#id, this);
    return this.#id;
  }

  // Through these two, Node's own `clearTimeout` clears it.
  get _onTimeout(): (() => void) | null {
    return this.isClosed ? null : this.#call;
  }

  set _onTimeout(_: unknown) {
    this.close();
  }

  get _destroyed(): boolean {
    return this.isClosed || (this.alarm.index < 0 && !this._repeat);
  }

  protected run(): void {
    const started = this.#timeline.elapsed;
    try {
      this.#call();
    } finally {
      // Only now, so that it comes after the timers that its callback set for the same time.
      if (this._repeat && !this.isClosed) this.#timeline.set(this.alarm, this._repeat, started);
      else if (this.alarm.index < 0) this.#numbered.delete(this.#id);
    }
  }
}
