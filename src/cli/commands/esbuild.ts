import type { Command } from "commander";

export function register(program: Command): void {
  program
    .command("esbuild")
    .description("run esbuild's command line with the plugin, which that cannot load")
    .argument("<arguments...>", "esbuild's entries and flags, and --project=FILE to name the tsconfig")
    .allowUnknownOption()
    .addHelpText("after", "\nExample:\n  policybind esbuild src/main.ts --bundle --platform=node --outdir=dist")
    .action(async (args: string[], _: unknown, command: Command) => {
      const { runEsbuild } = await import("../esbuild/index.js");
      await runEsbuild(args, (message) => command.error(`error: ${message}`));
    });
}
