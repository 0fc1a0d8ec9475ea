import type { BuildOptions, BuildResult, Message, Metafile, OutputFile } from "esbuild";
import { tidyDiagnostics, type Diagnostic } from "../../source/diagnostic.js";
import type { BindingUse, Dependencies } from "../../compiler/index.js";
import { emitOf } from "../../hosts/shared/emit.js";
import { mainProject } from "../../hosts/shared/project.js";
import { extensionOrder, Resolver } from "../../hosts/shared/resolve.js";
import { startEsbuild } from "./esbuild.js";
import { importsPlugin } from "./imports.js";
import { failureOf, fromEsbuild } from "./messages.js";
import { Sources, type SourceOptions } from "./sources.js";

export interface Bundle {
  readonly files: readonly OutputFile[];
  /** Its paths are relative to the current folder. */
  readonly metafile: Metafile;
  readonly bindings: readonly BindingUse[];
  /** For each source, what its binding was worked out from. */
  readonly dependencies: ReadonlyMap<string, Dependencies>;
}

export interface Bundled {
  /** Nothing if there are errors. */
  readonly bundle: Bundle | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

/** esbuild refuses a missing export, but only warns if the file has none at all. Node would refuse both. */
const importsFromEmptyFile = ({ id, text }: Message): boolean =>
  id === "import-is-undefined" && text.endsWith("has no exports");

/** Bundles in memory, through the compiler. The configuration must have no errors. */
export async function bundle(sourceOptions: SourceOptions, options: BuildOptions, isWary = false): Promise<Bundled> {
  const { configuration } = sourceOptions.compiler;
  const sources = new Sources(sourceOptions, Boolean(options.sourcemap));
  const main = mainProject(configuration);
  const { configPath } = main;
  const { baseUrl, paths, customConditions } = main.resolution;
  const { conditions = ["module"], platform = "node" } = options;
  const resolver = new Resolver(configuration, { baseUrl, paths, customConditions });
  const result: Partial<BuildResult> & Pick<BuildResult, "errors" | "warnings"> = await startEsbuild()
    .build({
      ...options,
      bundle: true,
      write: false,
      metafile: true,
      logLevel: "silent",
      // Left to itself, esbuild would take the nearest tsconfig.json whatever `-p` says. Every module is strict.
      tsconfigRaw: { compilerOptions: { ...emitOf(main).runnable, alwaysStrict: true, baseUrl, paths } },
      resolveExtensions: [...extensionOrder, ".css", ".json"],
      conditions: [...conditions, ...(customConditions ?? [])],
      plugins: [importsPlugin(resolver, [platform, ...conditions], isWary), ...(options.plugins ?? []), sources.plugin],
    })
    .catch(failureOf);
  sourceOptions.progress.clear();
  if (sources.crash) throw sources.crash;
  if (sources.hasOldOutput && !isWary) return bundle(sourceOptions, options, true);

  const convert = (messages: readonly Message[], isError: boolean): Diagnostic[] =>
    messages
      .map((message) => fromEsbuild(message, isError, sources.mapOf, configPath))
      .filter(({ file }) => !sources.rejected.has(file));
  const { outputFiles, metafile } = result;
  const errors = [...result.errors, ...result.warnings.filter(importsFromEmptyFile)];
  const warnings = result.warnings.filter((warning) => !importsFromEmptyFile(warning));
  const isBuilt = outputFiles && metafile && errors.length + sources.rejected.size === 0;
  return {
    bundle: isBuilt
      ? { files: outputFiles, metafile, bindings: sources.bindings, dependencies: sources.dependencies }
      : undefined,
    diagnostics: tidyDiagnostics([...sources.diagnostics, ...convert(errors, true), ...convert(warnings, false)]),
  };
}
