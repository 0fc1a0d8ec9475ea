import { EventEmitter } from "node:events";
import { policy } from "policybind";
import type { Section } from "../bindings/section/policy.js";

/** A number that threads share. `memory` is eight bytes: the lock, then the number. */
export class SharedCounter<T extends Section = Section> extends EventEmitter {
  readonly #section: Int32Array;
  readonly #value: Int32Array;

  constructor(memory: SharedArrayBuffer) {
    super();
    this.#section = policy<T>().initialise(memory);
    this.#value = new Int32Array(memory, 4, 1);
  }

  update(change: (value: number) => number): number {
    const T = policy<T>();
    T.enter(this.#section);
    try {
      const value = (this.#value[0] = change(this.#value[0]));
      this.emit("change", value);
      return value;
    } finally {
      T.leave(this.#section);
    }
  }

  close(): void {
    policy<T>().delete(this.#section);
  }
}
