import type { Command } from "commander";
import type { TestFlags } from "../test/index.js";

export function register(program: Command): void {
  program
    .command("test")
    .description("build the test bundle and run its uvu and node:test files")
    .argument("[path...]", "test files, or folders of them (default: test)")
    .option("-p, --project <file>", "the tsconfig (default: tsconfig.test.json)")
    .option("--watch", "run again after each change")
    .action(async (paths: string[], flags: TestFlags) => (await import("../test/index.js")).test(paths, flags));
}
