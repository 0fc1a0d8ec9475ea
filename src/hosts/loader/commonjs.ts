import Module from "node:module";
import { dirname, isAbsolute, resolve } from "node:path";
import { isTypeScript } from "../../source/paths.js";
import { isRelative, sourceFor } from "../shared/resolve.js";
import type { Scripts } from "./scripts.js";

interface Compiling {
  _compile(code: string, path: string, ...rest: unknown[]): unknown;
}

/** Until Node 22.15 these are the only way into `require`, and other loaders still use them. */
interface Internals {
  readonly prototype: Compiling;
  readonly _extensions: Record<string, (module: Compiling, path: string) => void>;
  _resolveFilename(request: string, parent: { filename?: string | null } | undefined, ...rest: unknown[]): string;
}

/** Teaches `require` to find and load TypeScript. */
export function hookRequire(scripts: Scripts): void {
  const internals = Module as unknown as Internals;
  const { prototype, _resolveFilename: resolveFilename } = internals;
  const { _compile: compile } = prototype;
  const ours = new WeakSet<Compiling>();

  for (const extension of [".ts", ".tsx", ".cts", ".mts"]) {
    internals._extensions[extension] ??= (module, path) => {
      ours.add(module);
      module._compile(scripts.print(scripts.read(path), "commonjs"), path, "commonjs");
    };
  }

  // Another loader, such as tsx, may own those extensions. It reads from disk, so what needs binding is replaced here.
  prototype._compile = function (code, path, ...rest) {
    const source = !ours.has(this) && isAbsolute(path) && isTypeScript(path) ? scripts.read(path) : undefined;
    if (source?.bound) return compile.call(this, scripts.print(source, "commonjs"), path, "commonjs");
    return compile.call(this, code, path, ...rest);
  };

  internals._resolveFilename = function (request, parent, ...rest) {
    const importer = parent?.filename;
    const find = (specifier: string): string => resolveFilename.call(this, specifier, parent, ...rest);
    // `require.resolve` may name other folders to start from.
    const own =
      importer &&
      !(rest[1] as { paths?: unknown })?.paths &&
      scripts.resolver.resolve(request, importer, ["node", "require"]);
    try {
      const found = find(own || request);
      const source = isAbsolute(found) ? sourceFor(found) : undefined;
      return source ? find(source) : found;
    } catch (error) {
      // For `#imports` and packages' `exports`, only the message says where Node looked.
      const sought = /^Cannot find module '(.*)'/.exec((error as Error).message)?.[1] ?? "";
      const path = importer && isRelative(sought) ? resolve(dirname(importer), sought) : sought;
      const source = isAbsolute(path) ? sourceFor(path) : undefined;
      if (!source) throw error;
      return find(source);
    }
  };
}
