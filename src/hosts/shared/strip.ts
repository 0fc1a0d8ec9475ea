import { createRequire } from "node:module";
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import type { TransformFailure, TransformOptions } from "esbuild";
import type { EmitOptions, CachedCompiler } from "../cached-compiler.js";
import { emitOf, hasModuleSyntax, type Format } from "./emit.js";
import { ownerOf } from "./project.js";
import { scriptFrom, stripFailure, type Script, type Source } from "./script.js";
import { transpile, withTypes } from "./transpile.js";

/** JavaScript for this Node to run in `format` or, without one, for a bundler. */
export function stripTypes(compiler: CachedCompiler, written: Source, format?: Format): Script {
  const source = withTypes(compiler, written);
  const { path, text, bound } = source;
  const emit = emitOf(ownerOf(compiler.configuration, path));
  if (format === "commonjs" && emit.callsNamespace(text)) return transpile(compiler, source, format);

  const esbuild = createRequire(import.meta.filename)("esbuild") as typeof import("esbuild");
  try {
    const { code, map } = esbuild.transformSync(bound?.code ?? text, {
      loader: path.endsWith("x") ? "tsx" : "ts",
      sourcefile: path,
      sourcemap: "external",
      sourcesContent: false,
      charset: "utf8",
      logLevel: "silent",
      ...(format ? forNode(source, emit.runnable, format) : forBundler(emit.options)),
    });
    return scriptFrom(source, code, map);
  } catch (error) {
    const { errors } = error as Partial<TransformFailure>;
    if (!errors) throw error;
    throw stripFailure(
      source,
      errors.map(({ text: reason, location }) => ({
        reason,
        line: location?.line ?? 1,
        // esbuild counts bytes.
        column: location ? Buffer.from(location.lineText).toString("utf8", 0, location.column).length : 0,
      })),
    );
  }
}

function forNode({ path, text }: Source, emit: EmitOptions, format: Format): TransformOptions {
  const meta = { url: pathToFileURL(path).href, filename: path, dirname: dirname(path) };
  const define = Object.entries(meta).map(([name, value]) => [`import.meta.${name}`, JSON.stringify(value)]);
  // An ES module is strict, whatever it becomes.
  const alwaysStrict = emit.alwaysStrict || hasModuleSyntax(text);
  return {
    format: format === "module" ? "esm" : "cjs",
    platform: "node",
    target: `node${process.versions.node}`,
    define: format === "commonjs" ? Object.fromEntries(define) : {},
    tsconfigRaw: { compilerOptions: { ...emit, alwaysStrict } },
  };
}

function forBundler(emit: EmitOptions): TransformOptions {
  return {
    target: emit.target?.toLowerCase().replace(/^es[35]$/, "es2015") ?? "esnext",
    // Modules are the bundler's to lower. Decorators and `using` are more than its parser may take.
    supported: {
      "dynamic-import": true,
      "import-meta": true,
      "top-level-await": true,
      "import-attributes": true,
      decorators: false,
      using: false,
    },
    jsx: emit.jsx === "preserve" || emit.jsx === "react-native" ? "preserve" : undefined,
    tsconfigRaw: { compilerOptions: emit },
  };
}
