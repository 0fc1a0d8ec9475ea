import { InvalidArgumentError, type Command } from "commander";
import type { TestFlags } from "../test/index.js";

export function register(program: Command): void {
  program
    .command("test")
    .description("build the test bundle and run its uvu and node:test files")
    .argument("[path...]", "test files, or folders of them (default: test)")
    .option("-p, --project <file>", "the tsconfig (default: tsconfig.test.json)")
    .option("--name <pattern>", "run only the tests whose names fit this regular expression", parsePattern)
    .option("--shard <index/count>", "run one part of the files, such as 1/3", parseShard)
    .option("--watch", "after each change, run the files that it can affect")
    .addHelpText("after", '\nExample:\n  policybind test test/config.test.ts --name "missing file" --watch')
    .action(async (paths: string[], flags: TestFlags) => (await import("../test/index.js")).test(paths, flags));
}

function parsePattern(pattern: string): string {
  try {
    return new RegExp(pattern).source;
  } catch (error) {
    throw new InvalidArgumentError(`${(error as Error).message}.`);
  }
}

function parseShard(shard: string): TestFlags["shard"] {
  const [index = 0, count = 0] = /^\d+\/\d+$/.test(shard) ? shard.split("/").map(Number) : [];
  if (index < 1 || index > count) throw new InvalidArgumentError("Write it as I/N, with I from 1 to N.");
  return { index, count };
}
