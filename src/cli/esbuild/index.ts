import { mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, dirname, resolve } from "node:path";
import type * as Esbuild from "esbuild";
import policybind from "../../hosts/esbuild.js";
import { orNothing } from "../../source/files.js";
import { readFlags, type Flags } from "./flags.js";

/** The project's own version, so that its output stays as it was. */
async function loadEsbuild(): Promise<typeof Esbuild> {
  return (
    orNothing(() => createRequire(resolve("package.json"))("esbuild") as typeof Esbuild) ?? (await import("esbuild"))
  );
}

/** What the command line does with a result, and the API leaves to its caller. */
function reporter(esbuild: typeof Esbuild, { metafile, analyze }: Flags): Esbuild.Plugin {
  return {
    name: "report",
    setup: (build) =>
      build.onEnd(async (result) => {
        if (result.errors.length > 0) return;
        for (const file of build.initialOptions.write === false ? result.outputFiles! : [])
          process.stdout.write(file.contents);
        if (analyze) console.error(await esbuild.analyzeMetafile(result.metafile!, { verbose: analyze === "verbose" }));
        if (metafile === undefined) return;
        mkdirSync(dirname(metafile), { recursive: true });
        writeFileSync(metafile, `${JSON.stringify(result.metafile, null, 2)}\n`);
      }),
  };
}

export async function runEsbuild(args: readonly string[], refuse: (message: string) => never): Promise<void> {
  const flags =
    orNothing(() => readFlags(args)) ?? refuse("--mangle-props and --reserve-props take a regular expression");
  const esbuild = await loadEsbuild();
  const { options, project, watch } = flags;
  const prints = options.outfile === undefined && options.outdir === undefined;
  const all: Esbuild.BuildOptions = {
    ...options,
    ...(prints && { write: false }),
    ...(prints && options.sourcemap === true && { sourcemap: "inline" }),
    nodePaths: process.env.NODE_PATH?.split(delimiter).filter(Boolean) ?? [],
    plugins: [policybind({ project }), reporter(esbuild, flags)],
  };
  try {
    if (watch) await (await esbuild.context(all)).watch();
    else await esbuild.build(all);
  } catch (error) {
    // esbuild has printed them.
    if (!(error instanceof Error && "errors" in error)) throw error;
    process.exitCode = 1;
  }
}
