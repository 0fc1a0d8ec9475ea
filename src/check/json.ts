import { relative } from "node:path";
import type { Diagnostic, Position } from "../source/diagnostic.js";
import { forwardSlashes } from "../source/paths.js";
import type { Report } from "./index.js";

export const countOf = ({ diagnostics }: Report, severity: Diagnostic["severity"]): number =>
  diagnostics.filter((one) => one.severity === severity).length;

/** The report as `--json` prints it. Paths are relative to `folder`, so that it is the same on every machine. */
export function toJson(report: Report, folder: string): object {
  const at = ({ file, line, column }: Position): object => ({
    file: forwardSlashes(relative(folder, file)),
    line,
    column,
  });
  const { files, policies, bindings } = report;
  return {
    errors: countOf(report, "error"),
    warnings: countOf(report, "warning"),
    checked: { files, policies, bindings },
    diagnostics: report.diagnostics.map((one) => ({
      code: one.code,
      severity: one.severity,
      ...at(one),
      message: one.message,
      fix: one.fix,
      related: one.related.map((note) => ({ ...at(note), message: note.message })),
    })),
  };
}
