// A lock between threads, in the first word of some shared memory.
const free = 0;
const held = 1;

export function initialise(memory: SharedArrayBuffer): Int32Array {
  return new Int32Array(memory, 0, 1);
}

export function enter(section: Int32Array): void {
  while (Atomics.compareExchange(section, 0, free, held) !== free) Atomics.wait(section, 0, held);
}

export function leave(section: Int32Array): void {
  Atomics.store(section, 0, free);
  Atomics.notify(section, 0, 1);
}

/** Passes on a wake-up that this thread may have taken. */
function retire(section: Int32Array): void {
  Atomics.notify(section, 0, 1);
}
export { retire as delete };
