import type { LoaderContext } from "./webpack-loader.js";

/** A loader that follows ts-loader. If that was left to check the file as written, this swaps in the bound JavaScript. */
export default function swap(this: LoaderContext, code: string, map: unknown, meta: unknown): void {
  const note = this.loaders!.at(-1)!.data;
  // ts-loader clears a module's dependencies before it adds its own.
  note?.depend();
  const script = note?.script;
  if (script) this.callback(null, script.code, script.map);
  else this.callback(null, code, map, meta);
}
