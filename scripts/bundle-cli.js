// Loading some forty small modules took a fifth of a warm `policybind test`, so the command line's entry holds all that
// `build` and `test` always need. What else it imports lazily stays in its own files.
import { readFileSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { build, transform } from "esbuild";

export async function bundleCommandLine(entry) {
  const home = dirname(resolve(entry));
  const inlined = ["build/index.js", "test/index.js"].map((file) => resolve(home, file));
  const fromHome = (path) => `./${relative(home, path).replaceAll(sep, "/")}`;

  function setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ path, kind, resolveDir }) => {
      const target = resolve(resolveDir, path);
      const staysOut = kind === "dynamic-import" && !inlined.includes(target);
      return staysOut ? { path: fromHome(target), external: true } : undefined;
    });
    // A module finds other files of the package from its own folder.
    bundler.onLoad({ filter: /\.js$/ }, async ({ path }) => {
      const text = readFileSync(path, "utf8");
      if (!text.includes("import.meta.dirname")) return undefined;
      const { code } = await transform(text, { define: { "import.meta.dirname": "ownFolder" } });
      if (!code.includes("ownFolder")) return undefined;
      const folder = `resolveFolder(import.meta.dirname, ${JSON.stringify(fromHome(dirname(path)))})`;
      return { contents: `import { resolve as resolveFolder } from "node:path";const ownFolder = ${folder};\n${code}` };
    });
  }

  await build({
    entryPoints: [entry],
    outfile: entry,
    allowOverwrite: true,
    bundle: true,
    packages: "external",
    format: "esm",
    platform: "node",
    target: "node20.19",
    logLevel: "warning",
    plugins: [{ name: "command-line", setup }],
  });
}
