import { formatDiagnostic, type Diagnostic } from "../../source/diagnostic.js";

/** A user's mistake, for a host to print. */
export class Failure extends Error {
  // Hosts print an error's own properties too.
  readonly #diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map((one) => formatDiagnostic(one)).join("\n\n"));
    this.#diagnostics = diagnostics;
    // Our frames would only bury the position.
    this.stack = "";
  }

  get diagnostics(): readonly Diagnostic[] {
    return this.#diagnostics;
  }
}

export function failOn(diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length > 0) throw new Failure(diagnostics);
}
