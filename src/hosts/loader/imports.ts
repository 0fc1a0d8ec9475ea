import type { LoadHook, ResolveHook } from "node:module";
import { unescape } from "node:querystring";
import { fileURLToPath, pathToFileURL } from "node:url";
import { isTypeScript } from "../../source/paths.js";
import { hasModuleSyntax } from "../shared/emit.js";
import { formatOf } from "../shared/project.js";
import { isRelative, sourceFor } from "../shared/resolve.js";
import { isSource } from "../shared/sources.js";
import type { Scripts } from "./scripts.js";

/** They are synchronous if the hooks that they are handed are. */
export interface Hooks {
  readonly resolve: ResolveHook;
  readonly load: LoadHook;
}

type Later<Value> = Value | Promise<Value>;

function attempt<Value>(
  work: () => Later<Value>,
  use: (value: Value) => Later<Value>,
  recover: (error: unknown) => Later<Value>,
): Later<Value> {
  let value;
  try {
    value = work();
  } catch (error) {
    return recover(error);
  }
  return value instanceof Promise ? value.then(use, recover) : use(value);
}

const pathOf = (url: unknown): string | undefined =>
  typeof url === "string" && url.startsWith("file:") ? fileURLToPath(url) : undefined;
const suffixOf = (url: string): string => /(?<!^)[?#].*/s.exec(url)?.[0] ?? "";
const isRequire = ({ conditions }: { conditions?: Iterable<string> }): boolean =>
  [...(conditions ?? [])].includes("require");

/** Teaches `import` to find and load TypeScript. */
export function importHooks(scripts: Scripts): Hooks {
  let entry: string | undefined;

  const resolve: ResolveHook = (specifier, context, next) => {
    if (isRequire(context)) return next(specifier, context);
    const suffix = suffixOf(specifier);
    const to = (path: string): ReturnType<ResolveHook> => next(pathToFileURL(path).href + suffix, context);
    const name = specifier.slice(0, specifier.length - suffix.length);
    const importer = pathOf(context.parentURL);
    const own =
      importer && scripts.resolver.resolve(isRelative(name) ? unescape(name) : name, importer, context.conditions);
    const sourceOf = (url: unknown): string | undefined => (pathOf(url) ? sourceFor(pathOf(url)!) : undefined);
    return attempt(
      () => (own ? to(own) : next(specifier, context)),
      (resolved) => {
        const source = sourceOf(resolved.url);
        if (context.parentURL === undefined) entry = resolved.url;
        return source ? to(source) : resolved;
      },
      (error) => {
        const source = sourceOf((error as { url?: unknown }).url);
        if (!source) throw error;
        return to(source);
      },
    );
  };

  const load: LoadHook = (url, context, next) => {
    const path = pathOf(url);
    if (!path || !isSource(path) || context.importAttributes?.type || isRequire(context)) return next(url, context);
    const source = scripts.read(path);
    // Node itself gives TypeScript neither of these formats. Another loader, such as tsx, has claimed the file.
    const isClaimed = context.format === "module" || context.format === "commonjs";
    if (!source.bound && (isClaimed || !isTypeScript(path))) return next(url, context);
    // Deno needs no "type" to take a file for an ES module, and would load an entry with no source by itself.
    const isDeno = process.versions.deno !== undefined;
    const format =
      !isTypeScript(path) || (isDeno && !path.endsWith(".cts") && hasModuleSyntax(source.text))
        ? "module"
        : formatOf(path);
    if (format === "module") return { format, source: scripts.print(source, format), shortCircuit: true };
    // Node runs a hook's CommonJS with a partial imitation of `require`, so the file is handed to the real one. An
    // imported file's code still follows, since Node reads the names of its exports there.
    if (url === entry && !isDeno) return { format, shortCircuit: true };
    const handOver = `return module.constructor._extensions[".ts"](module, __filename);`;
    return { format, source: handOver + scripts.print(source, format).replace(/^#!/, "//"), shortCircuit: true };
  };

  return { resolve, load };
}
