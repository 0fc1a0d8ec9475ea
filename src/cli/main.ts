#!/usr/bin/env node
import { readdirSync, readFileSync } from "node:fs";
import module from "node:module";
import { Command, CommanderError } from "commander";

const { version } = JSON.parse(readFileSync(new URL("../../../../package.json", import.meta.url), "utf8")) as {
  version: string;
};

// From Node 22.1 this shortens the loading of TypeScript. Cached code would blur a coverage report.
if (!process.env.NODE_V8_COVERAGE && process.env.POLICYBIND_CACHE !== "off") {
  (module as { enableCompileCache?(): unknown }).enableCompileCache?.();
}

// A reader that has seen enough, as in `policybind show file | head`, is no error.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

const program = new Command("policybind")
  .description("Compile-time policy binding for TypeScript")
  .version(version)
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError("Run with --help for usage.")
  .exitOverride();

for (const file of readdirSync(new URL("commands", import.meta.url)).sort()) {
  const { register } = (await import(`./commands/${file}`)) as { register(program: Command): void };
  register(program);
}

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error.exitCode === 0 ? 0 : 2;
}
