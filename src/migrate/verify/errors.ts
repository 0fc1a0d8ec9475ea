import type ts from "typescript";
import { Compiler } from "../../compiler/inspect.js";
import { memo } from "../../source/files.js";
import type { Codebase } from "../codebase.js";
import type { Edits } from "../edit/edits.js";
import type { Overlay } from "../programs.js";
import { changedDeclaration, changedDeclarationIn } from "./declarations.js";

/** An error that the migration would add. */
export interface NewError {
  readonly path: string;
  /** In the original of a source, and in the new text of a policy or binding. */
  readonly position: number;
  /** `TS2322` or `PB2001`. */
  readonly code: string;
  readonly message: string;
}

export interface Draft {
  readonly sources: ReadonlyMap<string, Edits>;
  readonly bindings: Overlay;
  /** The new text of both. */
  readonly texts: Overlay;
}

export type OnProgress = (text: string, done?: number, total?: number) => void;

/** The errors of one version of the project, file by file. */
class Checks {
  readonly #program: ts.Program;
  readonly #compiler: Compiler;
  readonly #errors = new Map<string, NewError[]>();

  constructor(
    private readonly codebase: Codebase,
    texts: Overlay,
  ) {
    const { programs, configPath, configuration } = codebase;
    const program = (this.#program = texts.size === 0 ? programs.before : programs.with(texts));
    const has = (path: string): boolean => program.getSourceFile(path) !== undefined;
    this.#compiler = new Compiler({
      project: configPath,
      overlay: new Map([...configuration, ...texts]),
      program: { has },
    });
  }

  get sources(): string[] {
    return this.#program
      .getSourceFiles()
      .filter((source) => !source.isDeclarationFile && !this.#program.isSourceFileFromExternalLibrary(source))
      .map(({ fileName }) => fileName);
  }

  /** An error if a source's declaration file is no longer what it was. Its position is in the original. */
  changesToTypes(path: string): NewError[] {
    const node = changedDeclarationIn(this.codebase, path, this.#program);
    const message = "a declaration would change, which --public allows.";
    return node ? [{ path, position: node.getStart(), code: changedDeclaration, message }] : [];
  }

  /** Declarations are slow to check, and only those of an edited file can go wrong. */
  errorsOf(path: string, isEdited: boolean): NewError[] {
    return memo(this.#errors, path, () => {
      const program = this.#program;
      const source = program.getSourceFile(path);
      if (!source) return [];
      const compiled = this.#compiler
        .compile(path, source.text)
        .diagnostics.filter(({ severity }) => severity === "error");
      const checked = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)];
      const { declaration, composite } = this.codebase.programs.options;
      const isEmitted = (declaration ?? composite) && !/\/mock\.[cm]?ts$/.test(path);
      if (isEmitted && isEdited) checked.push(...program.getDeclarationDiagnostics(source));
      return [
        ...compiled.map(({ file, start, code, message }) => ({ path: file, position: start, code, message })),
        ...checked.map(({ start = 0, code, messageText }) => {
          const [message = ""] = this.codebase.ts.flattenDiagnosticMessageText(messageText, "\n").split("\n");
          return { path, position: start, code: `TS${code}`, message };
        }),
      ];
    });
  }
}

/** Type-checks and compiles drafts. Errors that the project had already are not held against them. */
export class Verifier {
  /** Asked only about files that have errors afterwards, so a clean project is checked once, not twice. */
  #before: Checks | undefined;

  constructor(
    private readonly codebase: Codebase,
    private readonly keepsSignatures: boolean,
    private readonly onProgress: OnProgress,
  ) {}

  newErrors(draft: Draft): NewError[] {
    const after = new Checks(this.codebase, draft.texts);
    const check = (paths: readonly string[]): NewError[] =>
      paths.flatMap((path, done) => {
        this.onProgress("Checking the result", done, paths.length);
        const isEdited = draft.texts.has(path);
        const errors = after.errorsOf(path, isEdited).map((error) => inOriginal(error, draft.sources.get(error.path)));
        return errors.length === 0 ? [] : this.#without(errors, this.#original(draft).errorsOf(path, isEdited), draft);
      });
    // The bindings are few, and an error in them would show up everywhere else.
    const inBindings = check([...draft.bindings.keys()]);
    if (inBindings.length > 0) return inBindings;
    const inSources = check(after.sources.filter((path) => !draft.bindings.has(path)));
    if (inSources.length > 0 || !this.keepsSignatures) return inSources;
    return [...draft.sources.keys()].flatMap((path) => after.changesToTypes(path));
  }

  #original({ bindings }: Draft): Checks {
    const { codebase } = this;
    // The production tsconfig may leave out a mock that is being extended.
    const excluded = [...bindings.keys()]
      .filter((path) => !codebase.programs.before.getSourceFile(path))
      .flatMap((path) => codebase.file(path) ?? []);
    return (this.#before ??= new Checks(codebase, new Map(excluded.map(({ module }) => [module.path, module.text]))));
  }

  #without(errors: readonly NewError[], old: readonly NewError[], { bindings }: Draft): NewError[] {
    const { before } = this.codebase.programs;
    // Messages name types, which may have changed, so an error is known by its code and line.
    const keyOf = ({ path, code, position, message }: NewError): string =>
      bindings.has(path) ? code + message : `${path}:${code}:${lineOf(before.getSourceFile(path), position)}`;
    const known = old.map(keyOf);
    return errors.filter((error) => {
      const index = known.indexOf(keyOf(error));
      if (index >= 0) known.splice(index, 1);
      return index < 0;
    });
  }
}

const inOriginal = (error: NewError, edits: Edits | undefined): NewError =>
  edits ? { ...error, position: edits.originOf(error.position) } : error;

const lineOf = (source: ts.SourceFile | undefined, position: number): number | undefined =>
  source?.getLineAndCharacterOfPosition(Math.min(position, source.text.length)).line;
