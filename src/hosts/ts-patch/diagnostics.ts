import type ts from "typescript";
import type { Position } from "../../source/diagnostic.js";
import type { Diagnostic, TypeScript } from "../../compiler/index.js";

/** `tsc` prints "TS" before every code, so PB2006 goes out as TS992006, with its own code in the text. */
export function toTypeScriptDiagnostic(ts: TypeScript, program: ts.Program, diagnostic: Diagnostic): ts.Diagnostic {
  const code = 990000 + Number(diagnostic.code.slice(2));
  const at = ({ file, start, length }: Position): Pick<ts.Diagnostic, "file" | "start" | "length" | "code"> => ({
    file: program.getSourceFile(file) ?? ts.createSourceFile(file, ts.sys.readFile(file) ?? "", ts.ScriptTarget.Latest),
    start,
    length,
    code,
  });
  return {
    ...at(diagnostic),
    category: ts.DiagnosticCategory.Error,
    source: "policybind",
    messageText: `${diagnostic.code}: ${diagnostic.message}\n  Fix: ${diagnostic.fix}`,
    relatedInformation: diagnostic.related.map((note) => ({
      ...at(note),
      category: ts.DiagnosticCategory.Message,
      messageText: note.message,
    })),
  };
}
