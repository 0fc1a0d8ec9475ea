import type { Command } from "commander";

export function register(program: Command): void {
  program
    .command("show")
    .description("print what the build makes of one file")
    .argument("<file>", "a source file")
    .option("-p, --project <file>", "the tsconfig (default: tsconfig.json)")
    .addHelpText("after", "\nExample:\n  policybind show src/config.ts -p tsconfig.test.json")
    .action(async (file: string, { project }: { project?: string }) => {
      process.exitCode = (await import("../show.js")).show(file, project) ? 0 : 1;
    });
}
