import { readFileSync } from "node:fs";
import { createRequire, Module } from "node:module";
import { dirname } from "node:path";
import { Script } from "node:vm";
import { hashOf, type Store } from "./store.js";

/**
 * Loads our own CommonJS bundles with the bytecode of an earlier run. Compiling the parser and the compiler anew takes
 * longer than binding an edited file. Node's own cache is not in Node 20, and holds no function that is compiled on use.
 */
export class CodeCache {
  readonly #unsaved: (() => void)[] = [];

  /** What is used, and so worth keeping, differs from one `project` to the next. */
  constructor(
    private readonly store: Store,
    private readonly project: string,
  ) {}

  /** The bundle must have no `import()`, and share no module. */
  load(name: string, path: string): unknown {
    const require = createRequire(path);
    // Only Node is known to check the bytecode that it is given. Cached code would blur a coverage report.
    const { bun, deno } = process.versions;
    if (require.cache[path] || bun || deno || process.env.NODE_V8_COVERAGE || !this.store.isOn) return require(path);

    const text = readFileSync(path);
    const entry = `${this.project}\0\0${name}`;
    // V8 checks its own version and flags, but of the text only its length. Stack traces take the path from the bytecode.
    const stamp = Buffer.from(
      `${hashOf(text)} ${hashOf(path)} ${process.version} ${process.platform} ${process.arch}\n`,
    );
    const kept = this.store.readBytes(entry);
    const cachedData = kept?.subarray(0, stamp.length).equals(stamp) ? kept.subarray(stamp.length) : undefined;
    const wrapped = `(function (module, exports, require, __filename, __dirname) {${text.toString()}\n})`;
    const script = new Script(wrapped, { filename: path, cachedData });
    if (!cachedData || script.cachedDataRejected)
      this.#unsaved.push(() => this.store.writeBytes(entry, Buffer.concat([stamp, script.createCachedData()])));

    const module = Object.assign(new Module(path), { filename: path, loaded: true });
    script.runInThisContext()(module, module.exports, require, path, dirname(path));
    require.cache[path] = module;
    return module.exports;
  }

  /** Call this once the code has done its usual work. */
  save(): void {
    for (const save of this.#unsaved.splice(0)) save();
  }
}
