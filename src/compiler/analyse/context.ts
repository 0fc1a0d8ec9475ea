import type ts from "typescript";
import { createDiagnostic, type Details, type Diagnostic } from "../../source/diagnostic.js";
import { memo, Trail } from "../../source/files.js";
import { positionOf, type Module } from "../../source/module.js";
import { isInstalled } from "../../source/paths.js";
import type { TypeScript } from "../../source/typescript.js";
import { catalogue, type Problem } from "../catalogue.js";
import type { Settings } from "../config/settings.js";
import type { Workspace } from "../workspace.js";

/** The work on one file: what it has read, worked out and found wrong. */
export class Context {
  readonly ts: TypeScript;
  readonly settings: Settings;
  readonly diagnostics: Diagnostic[] = [];
  #module: Module | undefined;
  readonly #memos = new Map<string, Map<unknown, unknown>>();

  constructor(
    readonly workspace: Workspace,
    private readonly path: string,
    private readonly text: string,
    readonly trail = new Trail(),
  ) {
    this.ts = workspace.ts;
    this.settings = workspace.solution.settingsOf(path);
  }

  /** The file itself, parsed only if something asks. */
  get module(): Module {
    return (this.#module ??= this.workspace.parse(this.path, this.text));
  }

  /** Answers are kept for one file only, so that each file's trail is complete. */
  memo<V>(question: string, subject: unknown, answer: () => V): V {
    let answers = this.#memos.get(question);
    if (!answers) this.#memos.set(question, (answers = new Map()));
    return memo(answers, subject, answer) as V;
  }

  /** As `memo`, for plain data about `node`. What is worked out from a declaration file serves every file. */
  shared<V>(question: string, node: ts.Node, answer: (context: Context) => V): V {
    const { isDeclarationFile, fileName } = node.getSourceFile();
    if (!isDeclarationFile) return answer(this);
    return this.workspace.once(`${question}\0${fileName}\0${node.pos}`, this.trail, (trail) =>
      answer(new Context(this.workspace, "", "", trail)),
    );
  }

  /** The module that `specifier` names in `importer`, if it is one that can be read. */
  moduleOf(specifier: string, importer: Module): Module | undefined {
    const path = this.resolve(specifier, importer);
    return path === undefined ? undefined : this.load(path);
  }

  resolve(specifier: string, { path }: Module): string | undefined {
    return this.memo(path, specifier, () => this.workspace.resolve(specifier, path, this.trail));
  }

  load(path: string): Module | undefined {
    return path === this.path ? this.module : this.memo("module", path, () => this.workspace.load(path, this.trail));
  }

  /** A package that has templates or bindings mentions policybind. The others are spared from being read. */
  mayHaveTemplates(path: string | undefined): boolean {
    return (
      path !== undefined && (!isInstalled(path) || !!this.workspace.packageOf(path, this.trail)?.mentionsPolicybind)
    );
  }

  /** Whether the file is one of policybind's own. */
  isStock(path: string): boolean {
    return this.workspace.packageOf(path, this.trail)?.name === "policybind";
  }

  report<P extends Problem>(
    problem: P,
    node: ts.Node,
    details: Details<(typeof catalogue)[P]>,
    related?: { node: ts.Node; message: string },
  ): undefined {
    const notes = related ? [{ ...positionOf(related.node), message: related.message }] : [];
    this.diagnostics.push(createDiagnostic(catalogue[problem], positionOf(node), details, notes));
    return undefined;
  }
}
