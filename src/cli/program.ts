import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { packageRoot } from "../source/own-files.js";
import { allowClosedOutput } from "./closed-output.js";
import { register as build } from "./commands/build.js";
import { register as check } from "./commands/check.js";
import { register as esbuild } from "./commands/esbuild.js";
import { register as init } from "./commands/init.js";
import { register as migrate } from "./commands/migrate.js";
import { register as show } from "./commands/show.js";
import { register as test } from "./commands/test.js";
import { recoverFirst } from "./recover.js";

const { version } = JSON.parse(readFileSync(`${packageRoot}/package.json`, "utf8")) as {
  version: string;
};

allowClosedOutput();

const program = new Command("policybind")
  .description("Compile-time policy binding for TypeScript")
  .version(version)
  .configureHelp({ showGlobalOptions: true })
  .addHelpText("after", "\nExample:\n  policybind init\n  policybind test\n  policybind build src/main.ts")
  .showHelpAfterError("Run with --help for usage.")
  .hook("preAction", recoverFirst)
  .exitOverride();

for (const register of [init, build, test, check, show, migrate, esbuild]) register(program);

export async function run(): Promise<void> {
  try {
    await program.parseAsync();
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  }
}
