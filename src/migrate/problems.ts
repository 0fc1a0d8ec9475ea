import type ts from "typescript";
import { createDiagnostic, positionIn, type Details, type Diagnostic } from "../source/diagnostic.js";
import { positionOf } from "../source/module.js";
import { catalogue } from "./catalogue.js";

type Catalogue = typeof catalogue;

/** A diagnostic at a node, or at the start of a file. */
export function problem<K extends keyof Catalogue>(
  kind: K,
  place: ts.Node | string,
  details: Details<Catalogue[K]>,
): Diagnostic {
  const position = typeof place === "string" ? positionIn(place, "", 0) : positionOf(place);
  return createDiagnostic(catalogue[kind], position, details);
}

/** Ends a migration that cannot go on. */
export class Refusal extends Error {
  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics[0]?.message);
  }
}
