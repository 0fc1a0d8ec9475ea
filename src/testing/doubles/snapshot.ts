import { isDouble } from "./known.js";

/** "Map", "Date" and so on. Unlike `instanceof`, it holds across the realms that Jest makes. */
export const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

export function isPlainObject(value: unknown): value is Record<PropertyKey, unknown> {
  if (tagOf(value) !== "Object" || isDouble(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/**
 * Notes what the arrays, maps, sets, bytes and plain objects within `roots` hold, and gives a function that puts it
 * back. They are restored in place, since members often close over them.
 */
export function snapshot(roots: Iterable<unknown>): () => void {
  const steps: (() => void)[] = [];
  // A set's iteration takes in what is added on the way, so cycles and depth need no care.
  const reached = new Set(roots);
  for (const value of reached) {
    const { contents, restore } = capture(value) ?? {};
    if (restore) steps.push(restore);
    for (const item of contents ?? []) reached.add(item);
  }
  return () => steps.forEach((step) => step());
}

function capture(value: unknown): { contents: unknown[]; restore: () => void } | undefined {
  switch (tagOf(value)) {
    case "Map": {
      const map = value as Map<unknown, unknown>;
      const entries = [...map];
      return { contents: entries.flat(), restore: () => (map.clear(), entries.forEach(([k, v]) => map.set(k, v))) };
    }
    case "Set": {
      const set = value as Set<unknown>;
      const items = [...set];
      return { contents: items, restore: () => (set.clear(), items.forEach((item) => set.add(item))) };
    }
    case "Uint8Array": {
      const bytes = Uint8Array.from(value as Uint8Array);
      return { contents: [], restore: () => (value as Uint8Array).set(bytes) };
    }
  }
  return Array.isArray(value) || isPlainObject(value) ? captureProperties(value) : undefined;
}

/** Getters are not run: on a real binding they may open a stream. */
export function captureProperties(object: object): { contents: unknown[]; restore: () => void } {
  const saved = new Map(Reflect.ownKeys(object).map((key) => [key, Reflect.getOwnPropertyDescriptor(object, key)!]));
  return {
    contents: [...saved.values()].map(({ value }) => value as unknown),
    restore() {
      for (const key of Reflect.ownKeys(object)) if (!saved.has(key)) Reflect.deleteProperty(object, key);
      for (const [key, descriptor] of saved) Reflect.defineProperty(object, key, descriptor);
    },
  };
}
