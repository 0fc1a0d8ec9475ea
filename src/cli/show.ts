import { readFileSync } from "node:fs";
import { decodeSource } from "../compiler/modules/files.js";
import { Session } from "../hosts/session.js";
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
  const session = new Session({ project: findProject(project, "tsconfig.json") });
  const { settings, diagnostics: misconfigured } = session.configuration;
  if (misconfigured.length > 0) return reportFailure(misconfigured);
  const { output, diagnostics, bindings } = session.compile(file, text);
  if (diagnostics.length > 0) return reportFailure(diagnostics);

  const notes = [
    `${shown(file)}, in ${settings.mode} mode${output ? "" : ", is left as it is"}`,
    ...describeBindings(bindings),
  ];
  process.stderr.write(coloursFor(process.stderr).dim(`${notes.join("\n")}\n`));
  process.stdout.write(output?.code ?? text);
  return true;
}
