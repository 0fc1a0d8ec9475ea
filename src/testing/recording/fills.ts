// Arguments that a binding fills in: the buffer of a read, or an object that takes a result.
import { isObject } from "../../runtime/binding.js";
import { isBytes, isPlain, spell, tagOf, unspell, viewOf, type Bytes } from "./bytes.js";
import { define } from "./decode.js";
import { isJsonObject, tagIn, type Action, type Fill, type Json, type JsonObject, type Path } from "./format.js";

type Container = Record<string | number, unknown>;

export const valueAt = (root: unknown, path: Path): unknown =>
  path.reduce((at, key) => (isObject(at) && Object.hasOwn(at, key) ? (at as Container)[key] : undefined), root);

/** The buffer of a read may hold anything beforehand, even if the read then leaves it alone. */
const isRead = (action: Action): boolean => /^readv?(Sync)?$/.test(action.member ?? "");

const isCollection = (value: unknown): value is Set<unknown> => ["Map", "Set"].includes(tagOf(value));
const partsOf = (collection: Set<unknown>): unknown[] => [...collection.entries()].flat();

/** Finds what has changed in the arguments of one call. */
export class FillWatcher {
  /** The objects among the arguments, which a result may refer to. */
  readonly paths = new Map<object, Path>();
  readonly #before = new Map<object, Buffer | unknown[] | Container>();

  constructor(
    private readonly action: Action,
    private readonly args: unknown[],
    private readonly isData: (value: object) => boolean,
  ) {
    args.forEach((arg, index) => this.#note(arg, [index]));
    if (isRead(action)) for (const [value, path] of this.paths) if (isBytes(value)) this.#markSpace(value, path);
  }

  #note(value: unknown, path: Path): void {
    if (!isObject(value) || this.paths.has(value) || !this.isData(value)) return;
    if (!(isBytes(value) || isCollection(value) || Array.isArray(value) || tagOf(value) === "Object")) return;
    this.paths.set(value, path);
    this.#before.set(value, copyOf(value));
    if (isBytes(value) || isCollection(value)) return;
    for (const [key, part] of Object.entries(value)) this.#note(part, [...path, Array.isArray(value) ? +key : key]);
  }

  /** The changes since it was last asked. `outcome` is the call's result, which may say how many bytes were read. */
  changes(outcome: unknown, encode: (value: unknown) => Json): Fill[] {
    const count = typeof outcome === "number" ? outcome : isPlain(outcome) ? outcome.bytesRead : undefined;
    return [...this.paths].flatMap(([value, path]): Fill[] => {
      if (valueAt(this.args, path) !== value) return [];
      const before = this.#before.get(value)!;
      this.#before.set(value, copyOf(value));
      if (isBytes(value)) return this.#byteChanges(value, before as Buffer, path, isRead(this.action) && count);
      if (isCollection(value)) {
        const [old, now] = [before as unknown[], partsOf(value)];
        if (old.length === now.length && old.every((part, index) => Object.is(part, now[index]))) return [];
        return [{ path, value: encode(tagOf(value) === "Map" ? new Map(value.entries()) : new Set(value)) }];
      }
      const [old, now] = [before as Container, copyOf(value) as Container];
      return Object.keys({ ...old, ...now })
        .filter((key) => key in old !== key in now || !Object.is(old[key], now[key]))
        .map((key) => ({ path: [...path, key], ...(key in now && { value: encode(now[key]) }) }));
    });
  }

  /** For what the code has done to its own arguments, in a callback. */
  overlookChanges(): void {
    for (const value of this.paths.keys()) this.#before.set(value, copyOf(value));
  }

  #byteChanges(value: Bytes, before: Buffer, path: Path, count: unknown): Fill[] {
    const now = viewOf(value);
    const isSame = now.equals(before);
    if (typeof count === "number" ? count <= 0 : isSame) return [];
    let [start, end] = [0, now.length];
    if (typeof count === "number" && !isSame) {
      // The bytes read may match those they replaced, so this is the widest range that they can lie in.
      const differs = (byte: number, index: number): boolean => byte !== before[index];
      const [first, last] = [now.findIndex(differs), now.findLastIndex(differs)];
      [start, end] = [Math.min(first, Math.max(0, last + 1 - count)), Math.max(last + 1, first + count)];
    }
    this.#markSpace(value, path);
    return [{ path, offset: start, value: { $: "bytes", ...spell(now.subarray(start, end)) } }];
  }

  #markSpace({ byteLength }: Bytes, path: Path): void {
    const holder = valueAt(this.action.args, path.slice(0, -1));
    const key = path.at(-1)!;
    if (tagIn(valueAt(holder, [key]) as Json) === "bytes")
      define(holder as object, key, { $: "space", length: byteLength });
  }
}

function copyOf(value: object): Buffer | unknown[] | Container {
  if (isBytes(value)) return Buffer.from(viewOf(value));
  if (isCollection(value)) return partsOf(value);
  return Array.isArray(value) ? { ...value, length: value.length } : { ...value };
}

export function applyFill(args: unknown[], { path, offset, value }: Fill, decode: (json: Json) => unknown): void {
  const current = valueAt(args, path);
  if (offset !== undefined) return viewOf(current as Bytes).set(unspell(value as JsonObject), offset);
  if (isJsonObject(value) && isCollection(current) && value.$ === tagOf(current)) {
    const contents = decode(value) as Map<unknown, unknown>;
    const target = current as unknown as Map<unknown, unknown> & Set<unknown>;
    target.clear();
    for (const [key, item] of contents.entries()) void (value.$ === "Map" ? target.set(key, item) : target.add(key));
    return;
  }
  const [holder, key] = [valueAt(args, path.slice(0, -1)) as Container, path.at(-1)!];
  if (value === undefined) delete holder[key];
  else if (Object.hasOwn(holder, key)) holder[key] = decode(value);
  else define(holder, key, decode(value));
}
