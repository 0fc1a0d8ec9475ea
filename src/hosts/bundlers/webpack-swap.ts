import type { Script } from "../shared/script.js";

interface LoaderContext {
  getOptions(): { replacement(context: LoaderContext): Script | undefined };
  callback(error: null, code: string, map: unknown, meta?: unknown): void;
}

/** A webpack loader that follows ts-loader, and swaps what that made of a file for the bound JavaScript, if any. */
export default function swap(this: LoaderContext, code: string, map: unknown, meta: unknown): void {
  const script = this.getOptions().replacement(this);
  if (script) this.callback(null, script.code, script.map);
  else this.callback(null, code, map, meta);
}
