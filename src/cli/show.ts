import { readFileSync } from "node:fs";
import { decodeSource } from "../source/files.js";
import { CachedCompiler } from "../hosts/cached-compiler.js";
import { describeBindings } from "./bindings.js";
import { findProject, shown, unreadable } from "./locations.js";
import { coloursFor, reportFailure } from "./report.js";

/** Prints a file with its policies bound. Only code goes to standard output, so that it can be piped. */
export function show(file: string, project: string | undefined): boolean {
  let text: string;
  try {
    text = decodeSource(readFileSync(file));
  } catch (error) {
    return reportFailure([unreadable(file, error)]);
  }
  const compiler = new CachedCompiler({ project: findProject(project, "tsconfig.json") });
  const { settings, diagnostics: misconfigured } = compiler.configuration;
  if (misconfigured.length > 0) return reportFailure(misconfigured);
  const { output, diagnostics, bindings } = compiler.compile(file, text);
  if (diagnostics.length > 0) return reportFailure(diagnostics);

  const notes = [
    `${shown(file)}, in ${settings.mode} mode${output ? "" : ", is left as it is"}`,
    ...describeBindings(bindings),
  ];
  process.stderr.write(coloursFor(process.stderr).dim(`${notes.join("\n")}\n`));
  process.stdout.write(output?.code ?? text);
  return true;
}
