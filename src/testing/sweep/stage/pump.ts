// Drives a run's loop from the real one, so that promises and `process.nextTick` settle between its turns.
import { clearRealTimeout, later, setRealTimeout } from "../../node.js";
import type { Loop } from "./loop.js";
import { RealWork } from "./real-work.js";
import { here } from "./scene.js";

/** When to stop waiting. */
export interface Limits {
  /** The real milliseconds that one wait may take. */
  readonly timeout: number;
  /** The real milliseconds to wait, when no fake has anything left to do, for something that the sweep cannot see. */
  readonly grace: number;
  readonly turns: number;
}

/** "stuck" is with nothing left to do, "endless" is over the limit of turns, and "slow" is over that of time. */
export type Stop = "done" | "stuck" | "endless" | "slow";

interface Wait {
  readonly isDone: () => boolean;
  /** Whether it is done, too, when no turn is ready. Otherwise time jumps. */
  readonly endsWhenQuiet: boolean;
  readonly lastTurn: number;
  readonly resolve: (stop: Stop) => void;
}

/** Node settles promises between the immediates of one batch, which is much faster than an iteration for each. */
const batch = 8;

export class Pump {
  readonly real = new RealWork(() => this.wake());
  /** Something that the sweep cannot see has kept the run going. */
  wasSurprised = false;
  readonly #outside = here();
  #wait: Wait | undefined;
  #scheduled = 0;
  /** No fake has anything left to do. */
  #isAdrift = false;
  #deadline: ReturnType<typeof setRealTimeout> | undefined;
  #grace: ReturnType<typeof setRealTimeout> | undefined;

  constructor(
    private readonly loop: Loop,
    private readonly limits: Limits,
  ) {}

  until(isDone: () => boolean): Promise<Stop> {
    return this.#start(isDone, false);
  }

  /** Runs the turns that are ready, and those that they lead to. Time stands still. */
  drain(isDone: () => boolean = () => false): Promise<Stop> {
    return this.#start(isDone, true);
  }

  #start(isDone: () => boolean, endsWhenQuiet: boolean): Promise<Stop> {
    return new Promise((resolve) => {
      this.#wait = { isDone, endsWhenQuiet, lastTurn: this.loop.turns + this.limits.turns, resolve };
      if (this.#deadline) this.#deadline.refresh();
      else
        this.#deadline = setRealTimeout(
          () => this.#stop(this.#isAdrift ? "stuck" : "slow"),
          Math.min(this.limits.timeout, 2 ** 31 - 1),
        );
      this.#schedule();
    });
  }

  /** Called when there may be something new to do. */
  wake(): void {
    if (!this.#wait || this.#scheduled > 0) return;
    this.wasSurprised ||= this.#isAdrift;
    this.#outside.runInAsyncScope(() => this.#schedule());
  }

  close(): void {
    clearRealTimeout(this.#deadline);
    this.real.close();
  }

  #schedule(): void {
    this.#endGrace();
    if (this.#scheduled > 0) return;
    for (; this.#scheduled < batch; this.#scheduled++) later(this.#tick);
  }

  #endGrace(): void {
    if (this.#grace) clearRealTimeout(this.#grace);
    this.#grace = undefined;
    this.#isAdrift = false;
  }

  #stop(stop: Stop): void {
    const wait = this.#wait;
    this.#wait = undefined;
    this.#endGrace();
    wait?.resolve(stop);
  }

  readonly #tick = (): void => {
    this.#scheduled--;
    const { loop, real } = this;
    const wait = this.#wait;
    if (!wait) return;
    let ran;
    do {
      if (wait.isDone()) return this.#stop("done");
      if (loop.turns > wait.lastTurn) return this.#stop("endless");
      if (real.isBusy) return;
      ran = loop.advance();
    } while (ran === "effect");
    if (ran) return this.#schedule();
    if (wait.endsWhenQuiet) return this.#stop("done");
    // What is paused may hold a lock of the process's own.
    if (loop.isPaused) loop.isPaused = undefined;
    else if (!real.hasImmediates && !loop.jump()) return this.#beginGrace();
    this.#schedule();
  };

  #beginGrace(): void {
    const { grace, timeout } = this.limits;
    if (grace < timeout && !this.real.isUnsure) this.#grace ??= setRealTimeout(() => this.#stop("stuck"), grace);
    this.#isAdrift = true;
  }
}
