import { isDirected, nextImmediate, whenIdle } from "../../support/turns.js";
import { Queue, type Entry } from "./queue.js";

export interface Alarm extends Entry {
  readonly isImmediate: boolean;
  hasRef: boolean;
  ring(): void;
}

const settle = (): Promise<void> => new Promise(whenIdle);

/** To the nanosecond, so that ten steps of 0.1 make 1. */
const sum = (a: number, b: number): number =>
  Number.isInteger(a + b) ? a + b : Math.floor(a + b) + Math.round(((a + b) % 1) * 1e6) / 1e6;

/** Monotonic time, what is set to happen in it, and the ways to move it. */
export class Timeline {
  /** Milliseconds since the clock was made. */
  elapsed = 0;
  readonly queue = new Queue<Alarm>();
  #moves = 0;
  #lastMove: Promise<unknown> | undefined;
  /** How many immediates have run since time last moved. */
  #immediates = 0;

  constructor(
    private readonly loopLimit: number,
    private readonly runsImmediates: boolean,
  ) {}

  set(alarm: Alarm, delay: number, from = this.elapsed): void {
    if (alarm.isImmediate && isDirected()) return nextImmediate(alarm.ring);
    this.queue.add(alarm, sum(from, delay));
    if (alarm.isImmediate) this.#runUnasked(alarm);
  }

  /** Moves to the first alarm, if there is one, and rings it. */
  ringNext(): void {
    const alarm = this.queue.first;
    if (!alarm) return;
    this.#moveTo(alarm.due);
    this.queue.remove(alarm);
    // Immediates take no time, so one that always sets another would hold the clock for ever.
    if (alarm.isImmediate && ++this.#immediates > this.loopLimit) {
      this.#immediates = 0;
      throw new Error(
        `${this.loopLimit} immediates ran with no time passing. If that is no endless loop, raise loopLimit.`,
      );
    }
    alarm.ring();
  }

  advanceSync(span: number): void {
    const steps = this.#steps(span);
    while (!steps.next().done);
  }

  advance(span: () => number): Promise<void> {
    return this.#move(async () => {
      const steps = this.#steps(span());
      while (!steps.next().done) await settle();
    });
  }

  runNext(): Promise<void> {
    return this.#move(async () => this.ringNext());
  }

  runAll(): Promise<void> {
    return this.#move(async () => {
      for (let count = 0; this.queue.first; count++) {
        if (count === this.loopLimit)
          throw new Error(`Aborting after running ${count} timers. If that is no endless loop, raise loopLimit.`);
        this.ringNext();
        await settle();
      }
    });
  }

  /** Pauses after each alarm. One that throws does not keep the others from ringing. */
  *#steps(span: number): Generator<void> {
    const end = sum(this.elapsed, span);
    const errors: unknown[] = [];
    while (this.queue.first && this.queue.first.due <= end) {
      try {
        this.ringNext();
      } catch (error) {
        errors.push(error);
      }
      yield;
    }
    this.#moveTo(end);
    if (errors.length > 0) throw errors[0];
  }

  #moveTo(time: number): void {
    if (time <= this.elapsed) return;
    this.elapsed = time;
    this.#immediates = 0;
  }

  /** Moves wait for each other, so that they add up. */
  #move(work: () => Promise<void>): Promise<void> {
    this.#moves++;
    const moved = Promise.resolve(this.#lastMove)
      .then(settle)
      .then(work)
      .then(settle)
      .finally(() => {
        if (--this.#moves > 0 || !this.runsImmediates) return;
        const waiting = this.queue.entries.filter(({ isImmediate }) => isImmediate);
        for (const alarm of waiting.sort((a, b) => a.order - b.order)) this.#runUnasked(alarm);
      });
    this.#lastMove = moved.catch(() => {});
    return moved;
  }

  /** A move runs immediates itself, and counts them. An endless chain would never let it start. */
  #runUnasked(alarm: Alarm): void {
    if (!this.runsImmediates) return;
    nextImmediate(() => {
      if (alarm.index < 0 || this.#moves > 0) return;
      this.queue.remove(alarm);
      alarm.ring();
    });
  }
}
