import type ts from "typescript";
import type { Analysis } from "../../compiler/inspect.js";
import type { Plan } from "../plan/index.js";
import { Edits } from "./edits.js";
import { Imports } from "./imports.js";
import { Parameters } from "./parameters.js";
import { styleOf, type Style } from "./style.js";

/** What the steps that edit one source file share. */
export class FileEditor {
  readonly edits: Edits;
  readonly style: Style;
  readonly imports: Imports;
  readonly parameters = new Parameters(this);
  /** Statements for after the imports: the module's own policy objects. */
  readonly preamble: string[] = [];
  /** Code that has been given a new text. */
  readonly replaced: ts.Node[] = [];
  /** Declarations, and elements of patterns and imports, that are to go. */
  readonly removed = new Set<ts.Node>();
  /** For a variable whose comments go with it, all that is to go. */
  readonly spans = new Map<ts.Node, { start: number; end: number }>();
  /** For a destructuring declaration, the new ones that take over some of its names. */
  readonly splitOff = new Map<ts.Node, string[]>();

  constructor(
    readonly plan: Plan,
    readonly file: Analysis,
    projectStyle: Style,
  ) {
    this.edits = new Edits(file.module.text);
    this.style = styleOf([file], projectStyle);
    this.imports = new Imports(file.module.path, file, this.style);
  }
}
