import { serves } from "../../../src/runtime/serves.js";
import { invalidType, outOfRange } from "../../support/errors.js";
import { later } from "../../support/later.js";
import { isDirected, nextTurn } from "../../support/turns.js";
import type { Random } from "../policy.js";
import { generator } from "./generator.js";

/** A `Random` that gives the same values for the same seed. They are no use as secrets. */
export interface FakeRandom extends Random {
  readonly seed: number | string;
}

type Bytes = ArrayBufferView | ArrayBufferLike;

/** Node's optional last argument: a callback, which then gets the result. */
function deliver<V>(callback: unknown, make: () => V, isNeeded = false): never {
  if (callback === undefined && !isNeeded) return make() as never;
  if (typeof callback !== "function") throw invalidType("callback", "of type function", callback);
  const value = make();
  return (isDirected() ? nextTurn(() => callback(null, value), callback) : later(() => callback(null, value))) as never;
}

function checkRange(name: string, value: number, most: number): void {
  if (typeof value !== "number") throw invalidType(name, "of type number", value);
  if (!(value >= 0 && value <= most)) throw outOfRange(name, `>= 0 && <= ${most}`, value);
}

/**
 * Random values that repeat from run to run.
 *
 * @example
 * const random = fakeRandom(42);
 * shuffle<typeof random>(cards);
 */
export function fakeRandom(seed: number | string = 1): FakeRandom {
  const next = generator(seed);
  const random = (): number => ((next() >>> 5) * 2 ** 26 + (next() >>> 6)) / 2 ** 53;

  function fill<B extends Bytes>(target: B, offset = 0, size?: number): B {
    const isView = ArrayBuffer.isView(target);
    if (!isView && !/ArrayBuffer]$/.test(Object.prototype.toString.call(target)))
      throw invalidType("buf", "a buffer or a view", target);
    const bytes = isView ? new Uint8Array(target.buffer, target.byteOffset, target.byteLength) : new Uint8Array(target);
    const width = (target as Partial<Uint8Array>).BYTES_PER_ELEMENT ?? 1;
    checkRange("offset", offset, bytes.length / width);
    if (size !== undefined) checkRange("size", size, (bytes.length - Math.trunc(offset * width)) / width);
    const start = Math.trunc(offset * width);
    const end = size === undefined ? bytes.length : start + Math.trunc(size * width);
    for (let at = start; at < end; at++) bytes[at] = next();
    return target;
  }

  function randomInt(first: number, second?: number): number {
    const [min, max] = second === undefined ? [0, first] : [first, second];
    if (!Number.isSafeInteger(min)) throw invalidType("min", "a safe integer", min);
    if (!Number.isSafeInteger(max)) throw invalidType("max", "a safe integer", max);
    if (max <= min) throw outOfRange("max", `greater than the value of "min" (${min})`, max);
    if (max - min >= 2 ** 48) throw outOfRange("max - min", `<= ${2 ** 48 - 1}`, max - min);
    return min + Math.floor(random() * (max - min));
  }

  return serves<FakeRandom>("Random", {
    seed,
    random,
    randomInt(first: number, second?: unknown, callback?: unknown) {
      const hasBoth = second !== undefined && typeof second !== "function";
      return deliver(hasBoth ? callback : second, () => randomInt(first, hasBoth ? (second as number) : undefined));
    },
    randomFillSync: fill,
    randomFill(target: Bytes, ...rest: unknown[]) {
      const at = rest.findIndex((argument, index) => typeof argument === "function" || index === 2);
      if (at > 0) checkRange("offset", rest[0] as number, Infinity);
      return deliver(rest[at], () => fill(target, ...(rest.slice(0, at) as [number?, number?])), true);
    },
    randomBytes(size: number, callback?: unknown) {
      checkRange("size", size, 2 ** 31 - 1);
      return deliver(callback, () => fill(Buffer.alloc(size)));
    },
    getRandomValues(array) {
      const view: unknown = array;
      if (!ArrayBuffer.isView(view) || !/int\d/i.test(Object.prototype.toString.call(view)))
        throw new DOMException("The data argument must be an integer-type TypedArray", "TypeMismatchError");
      if (view.byteLength > 65_536)
        throw new DOMException("The requested length exceeds 65,536 bytes", "QuotaExceededError");
      fill(view);
      return array;
    },
    randomUUID() {
      const digits = (count: number): string =>
        Array.from({ length: count }, () => (next() & 15).toString(16)).join("");
      return `${digits(8)}-${digits(4)}-4${digits(3)}-${"89ab"[next() & 3]}${digits(3)}-${digits(12)}`;
    },
  });
}
