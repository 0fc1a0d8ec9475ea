export class Cursor {
  constructor(readonly table: string) {}
}
export const region: string = "north";
export let hits = 0;
export let cache = new Map<string, string>();

export function read(key: string): string {
  hits++;
  return cache.get(key) ?? `real ${key}`;
}

export function write(key: string, value: unknown): void {
  cache.set(key, String(value));
}

export async function load(key: string): Promise<string> {
  return read(key);
}

export function watch(key: string, callback: (error: Error | null, value?: string) => void): void {
  setImmediate(() => callback(null, read(key)));
}

export function fill(into: { size: number }): boolean {
  into.size = cache.size;
  return true;
}
