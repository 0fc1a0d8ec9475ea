import { normalize } from "node:path";
import type { Dependencies } from "../../compiler/index.js";
import { memo } from "../../source/files.js";
import { isTypeScript } from "../../source/paths.js";
import { CachedCompiler } from "../cached-compiler.js";
import { bind, bundlerObstacles } from "../shared/bind.js";
import { Failure, failOn } from "../shared/failure.js";
import type { Script } from "../shared/script.js";
import { stripTypes } from "../shared/strip.js";

export interface LoaderOptions {
  /** The tsconfig's absolute path. */
  readonly project: string;
  /** What follows: by default a step that takes TypeScript, and else none, or a ts-loader that checks what it is given. */
  readonly next?: "nothing" | "checker";
}

/** The little that we use of webpack, which is not a dependency. Turbopack has the same. */
export interface LoaderContext {
  readonly resourcePath: string;
  readonly _compilation?: object;
  /** The last is the binder, which may leave a note there for the loader that follows ts-loader. */
  readonly loaders?: { data?: { readonly script: Script | undefined; depend(): void } }[];
  getOptions(): LoaderOptions;
  addDependency(file: string): void;
  addMissingDependency?(path: string): void;
  addContextDependency(folder: string): void;
  callback(error: Error | null, code?: string, map?: unknown, meta?: unknown): void;
}

const compilers = new Map<string, CachedCompiler>();
const compilations = new WeakMap<CachedCompiler, object | undefined>();

/** The project's compiler, with the disk as it is in this compilation or, where there are none, as it is now. */
export function compilerFor(project: string, compilation: object | undefined): CachedCompiler {
  const compiler = memo(compilers, project, () => new CachedCompiler({ project }));
  if (!compilation || compilations.get(compiler) !== compilation) compiler.invalidate();
  compilations.set(compiler, compilation);
  return compiler;
}

function depend(loader: LoaderContext, { files, missing, folders }: Dependencies): void {
  for (const file of files) loader.addDependency(normalize(file));
  for (const path of missing) loader.addMissingDependency?.(normalize(path));
  for (const folder of folders) loader.addContextDependency(normalize(folder));
}

/** A loader that binds one file. It needs the types, so it must run first. */
export default function bindingLoader(this: LoaderContext, code: string, map: unknown, meta: unknown): void {
  const { project, next } = this.getOptions();
  const compiler = compilerFor(project, this._compilation);
  const [path, text] = [this.resourcePath, code.replace(/^\uFEFF/, "")];
  const { output: bound, diagnostics, dependencies } = bind(compiler, path, text);
  depend(this, dependencies);
  let script: Script | undefined = bound;
  try {
    failOn(diagnostics.length > 0 ? diagnostics : bundlerObstacles(compiler.configuration, "a bundler"));
    const strips = isTypeScript(path) && (next === "nothing" || (next === "checker" && bound));
    if (strips) script = stripTypes(compiler, { path, text, bound });
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    // webpack's cache can store only a plain error.
    return this.callback(Object.assign(new Error(error.message), { stack: "", hideStack: true }));
  }
  const all = { ...dependencies, files: [...dependencies.files, ...(script?.typeFiles ?? [])] };
  depend(this, all);
  const note = this.loaders?.at(-1) ?? {};
  note.data = { script: next === "checker" ? script : undefined, depend: () => depend(this, all) };
  if (script && next !== "checker") this.callback(null, script.code, script.map);
  else this.callback(null, code, map, meta);
}
