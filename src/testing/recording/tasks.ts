import { builtin } from "./error.js";

/**
 * Runs each task as I/O would: in order, after the ticks and promises of the one before. It goes through a message
 * port, because fake timers can freeze `setImmediate`.
 */
export class Tasks {
  readonly #queue: (() => void)[] = [];
  #channel: InstanceType<typeof import("node:worker_threads").MessageChannel> | undefined;

  post(task: () => void): void {
    this.#queue.push(task);
    this.#send();
  }

  /** Resolves once there is no task left. */
  idle(): Promise<void> {
    return new Promise((resolve) => {
      const check = (): void => (this.#queue.some((task) => !waiters.has(task)) ? this.post(check) : resolve());
      waiters.add(check);
      this.post(check);
    });
  }

  #send(): void {
    if (!this.#channel) {
      // Not the global, which Jest's jsdom environment lacks.
      this.#channel = new (builtin("node:worker_threads").MessageChannel)();
      this.#channel.port1.on("message", (isTask: boolean) => (isTask ? this.#runNext() : this.#closeIfIdle()));
    }
    this.#channel.port2.postMessage(true);
  }

  #runNext(): void {
    const task = this.#queue.shift()!;
    if (this.#queue.length === 0) this.#channel!.port2.postMessage(false);
    task();
  }

  /** An open port would keep the process alive. */
  #closeIfIdle(): void {
    if (this.#queue.length > 0) return;
    this.#channel?.port1.close();
    this.#channel = undefined;
  }
}

const waiters = new WeakSet<() => void>();
