import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Metafile } from "esbuild";
import { createDiagnostic, type Diagnostic } from "../../source/diagnostic.js";
import { memo } from "../../source/files.js";
import { absolutePath } from "../../source/paths.js";
import { bundle, type Bundle } from "../bundle/index.js";
import type { SourceOptions } from "../bundle/sources.js";
import { catalogue } from "../catalogue.js";
import { wholeOf } from "../locations.js";
import type { TestFile } from "./discover.js";
import { createRequireName, ownPaths } from "./own-paths.js";
import { Packages } from "./packages.js";
import type { Job } from "./runners/protocol.js";

export interface TestBundle {
  readonly code: string;
  readonly map: string;
  /** The URL of the uvu that the files import. */
  readonly uvu: string | undefined;
  /** The test files that each runner takes. */
  readonly runners: Readonly<Record<Job["runner"], readonly string[]>>;
  readonly built: Bundle;
}

export const bundleName = "tests.mjs";

/** The conditions that the test processes have, besides those that esbuild adds. */
function nodeConditions(): string[] {
  const options = process.env.NODE_OPTIONS ?? "";
  const named = [...options.matchAll(/(?:^|\s)"?(?:--conditions[= ]|-C )\s*"?([^\s"]+)/g)].map((match) => match[1]!);
  const { require_module: requiresModules } = process.features as { require_module?: boolean };
  return [
    ...named,
    ...(/--no-addons\b/.test(options) ? [] : ["node-addons"]),
    ...(requiresModules ? ["module-sync"] : []),
  ];
}

/** The inputs that import one of `targets`, directly or not. */
function importersOf({ inputs }: Metafile, isTarget: (specifier: string) => boolean): Set<string> {
  const importers = new Map<string, string[]>();
  const reaching = new Set<string>();
  for (const [input, { imports }] of Object.entries(inputs)) {
    for (const { path, original } of imports) {
      if (isTarget(original ?? path)) reaching.add(input);
      memo(importers, path, () => []).push(input);
    }
  }
  for (const input of reaching) for (const importer of importers.get(input) ?? []) reaching.add(importer);
  return new Set([...reaching].map(absolutePath));
}

/**
 * One bundle for all the files, to be written in `folder`. It evaluates none of them until asked, so each process can
 * take just its own.
 */
export async function bundleTests(
  options: SourceOptions,
  files: readonly TestFile[],
  folder: string,
  name: string | undefined,
): Promise<{ tests: TestBundle | undefined; diagnostics: readonly Diagnostic[] }> {
  const packages = new Packages(options.compiler, name);
  const outfile = join(folder, bundleName);
  const loaders = files.map(({ path }) => `${JSON.stringify(path)}: () => import(${JSON.stringify(path)})`);
  const home = JSON.stringify(resolve("package.json"));
  const { bundle: built, diagnostics } = await bundle(
    { ...options, optionsFor: ownPaths },
    {
      stdin: { contents: `export const files = {\n${loaders.join(",\n")}\n};`, resolveDir: process.cwd() },
      outfile,
      format: "esm",
      platform: "node",
      target: `node${process.versions.node}`,
      // Resolve as Node does.
      mainFields: ["main"],
      conditions: nodeConditions(),
      // Node runs every import, whatever a package says of its side effects.
      ignoreAnnotations: true,
      sourcemap: true,
      sourcesContent: false,
      keepNames: true,
      // Code that nothing uses must show as not covered.
      treeShaking: false,
      banner: {
        js: `import { createRequire as ${createRequireName} } from "node:module"; const require = ${createRequireName}(${home});`,
      },
      plugins: [packages.plugin],
    },
  );
  if (!built) return { tests: undefined, diagnostics };

  const { uvu } = packages;
  const uvuUrl = uvu && pathToFileURL(uvu).href;
  const usesUvu = importersOf(built.metafile, (specifier) => specifier === "uvu" || specifier === uvuUrl);
  const usesNode = importersOf(built.metafile, (specifier) => specifier === "node:test");
  const strays = files
    .filter(({ path, mustHaveTests }) => mustHaveTests && !usesUvu.has(path) && !usesNode.has(path))
    .map(({ path }) => createDiagnostic(catalogue.unknownRunner, wholeOf(path), {}));
  if (strays.length > 0) return { tests: undefined, diagnostics: [...diagnostics, ...strays] };

  // A uvu file may well borrow `mock` from node:test.
  const paths = files.map(({ path }) => path);
  const runners = {
    uvu: paths.filter((path) => usesUvu.has(path)),
    node: paths.filter((path) => usesNode.has(path) && !usesUvu.has(path)),
  };
  const textOf = (path: string): string => built.files.find((file) => file.path === path)!.text;
  return {
    tests: { code: textOf(outfile), map: textOf(`${outfile}.map`), uvu: uvuUrl, runners, built },
    diagnostics,
  };
}
