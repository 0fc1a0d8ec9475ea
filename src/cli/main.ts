#!/usr/bin/env node
import { readdirSync, readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";

const { version } = JSON.parse(readFileSync(new URL("../../../../package.json", import.meta.url), "utf8")) as {
  version: string;
};

const program = new Command("policybind")
  .description("Compile-time policy binding for TypeScript")
  .version(version)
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
