import { InvalidArgumentError, Option, type Command } from "commander";
import { absolutePath, withoutExtension } from "../../source/paths.js";
import type { BuildFlags } from "../build/index.js";
import { isFolder } from "../locations.js";

export function register(program: Command): void {
  program
    .command("build")
    .description("bundle the entries, with each policy wired to its binding")
    .argument("<entry...>", "the source files to start from")
    .option("-p, --project <file>", "the tsconfig (default: tsconfig.json)")
    .addOption(new Option("--outfile <file>", "the bundle, for one entry").conflicts("outdir"))
    .option("--outdir <folder>", "the folder for the bundles (default: dist)")
    .option("--minify", "minify the bundles")
    .option("--sourcemap", "write a source map beside each bundle")
    .addOption(new Option("--format <format>", "the kind of module").choices(["esm", "cjs"]).default("esm"))
    .addOption(new Option("--platform <platform>", "where it will run").choices(["node", "browser"]).default("node"))
    .option("--external <name>", "leave a package out; may be repeated, and may hold one *", addExternal)
    .option("--keep-names", "keep the names of classes and functions")
    .option("--target <target>", "lower syntax for es2020, node20, chrome100 and the like; may be a list", addTargets)
    .addOption(new Option("--splitting", "put shared code and import() in chunks of their own").conflicts("outfile"))
    .option("--define <name=value>", "replace a global name with a constant; may be repeated", addDefinition)
    .option("--watch", "build again after each change")
    .addHelpText("after", "\nExample:\n  policybind build src/main.ts --outdir dist --minify --define DEBUG=false")
    .action(async (entries: string[], flags: BuildFlags, command: Command) => {
      if (flags.outfile !== undefined && entries.length > 1) {
        command.error("error: --outfile takes one entry; use --outdir for several");
      }
      if (flags.splitting && flags.format !== "esm") command.error("error: --splitting needs --format esm");
      const folder = entries.find(isFolder);
      if (folder !== undefined) command.error(`error: '${folder}' is a folder; name the file to start from`);
      const clash = entries[entries.map(stemOf).findIndex((stem, index, stems) => stems.indexOf(stem) < index)];
      if (clash !== undefined) command.error(`error: '${clash}' would get the same bundle as an earlier entry`);
      await (await import("../build/index.js")).build(entries, flags);
    });
}

const stemOf = (entry: string): string => withoutExtension(absolutePath(entry));

const addTargets = (targets: string, earlier: string[] = []): string[] => [...earlier, ...targets.split(",")];

function addDefinition(definition: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^([^=]+)=(.+)$/s.exec(definition) ?? [];
  if (!name) throw new InvalidArgumentError(`Write it as NAME=VALUE, with a string's quotes: 'API="/v2"'.`);
  return { ...earlier, [name]: value! };
}

function addExternal(name: string, earlier: string[] = []): string[] {
  if (name.indexOf("*") !== name.lastIndexOf("*")) throw new InvalidArgumentError("It may hold only one *.");
  return [...earlier, name];
}
