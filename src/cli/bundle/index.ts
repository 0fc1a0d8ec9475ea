import type { BuildOptions, BuildResult, Message, Metafile, OutputFile } from "esbuild";
import { tidyDiagnostics, type Diagnostic } from "../../source/diagnostic.js";
import type { BindingUse } from "../../compiler/index.js";
import { startEsbuild } from "./esbuild.js";
import { failureOf, fromEsbuild } from "./messages.js";
import { Projects } from "./projects.js";
import { Sources, type SourceOptions } from "./sources.js";

export interface Bundle {
  readonly files: readonly OutputFile[];
  /** Its paths are relative to the current folder. */
  readonly metafile: Metafile;
  readonly bindings: readonly BindingUse[];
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
export async function bundle(sourceOptions: SourceOptions, options: BuildOptions): Promise<Bundled> {
  const projects = new Projects(sourceOptions.compiler.configuration.projects);
  const sources = new Sources(sourceOptions, projects, Boolean(options.sourcemap));
  const { customConditions, configPath } = projects.main;
  // Naming any condition turns off esbuild's default, "module".
  const conditions = customConditions.length > 0 ? ["module"] : undefined;
  const result: Partial<BuildResult> & Pick<BuildResult, "errors" | "warnings"> = await startEsbuild()
    .build({
      ...options,
      bundle: true,
      write: false,
      metafile: true,
      logLevel: "silent",
      tsconfigRaw: projects.tsconfigRaw,
      conditions: (options.conditions ?? conditions)?.concat(customConditions),
      plugins: [projects.aliases, ...(options.plugins ?? []), sources.plugin],
    })
    .catch(failureOf);
  sourceOptions.progress.clear();
  if (sources.crash) throw sources.crash;

  const convert = (messages: readonly Message[], isError: boolean): Diagnostic[] =>
    messages
      .map((message) => fromEsbuild(message, isError, (path) => sources.maps.get(path), configPath))
      .filter(({ file }) => !sources.rejected.has(file));
  const { outputFiles, metafile } = result;
  const errors = [...result.errors, ...result.warnings.filter(importsFromEmptyFile)];
  const warnings = result.warnings.filter((warning) => !importsFromEmptyFile(warning));
  const isBuilt = outputFiles && metafile && errors.length + sources.rejected.size === 0;
  return {
    bundle: isBuilt ? { files: outputFiles, metafile, bindings: sources.bindings } : undefined,
    diagnostics: tidyDiagnostics([...sources.diagnostics, ...convert(errors, true), ...convert(warnings, false)]),
  };
}
