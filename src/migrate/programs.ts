import type ts from "typescript";
import type { Workspace } from "../compiler/inspect.js";
import { memo } from "../source/files.js";
import { folderOf } from "../source/paths.js";

/** New texts by path, which stand in for what is on disk. */
export type Overlay = ReadonlyMap<string, string>;

const declarationsOnly: ts.CompilerOptions = {
  declaration: true,
  emitDeclarationOnly: true,
  declarationMap: false,
  removeComments: true,
  noEmit: false,
  noEmitOnError: false,
  outFile: undefined,
};

/** The project as TypeScript sees it, before and after. Files that are the same in both are parsed once. */
export class Programs {
  readonly options: ts.CompilerOptions;
  readonly before: ts.Program;
  readonly #sources = new Map<string, ts.SourceFile | undefined>();
  readonly #declarations = new Map<string, readonly ts.Statement[]>();

  constructor(private readonly workspace: Workspace) {
    const { options } = workspace.solution.root.parsed;
    // Before version 6, no `types` meant all of them, and the project may be on such a version.
    this.options = { ...options, types: options.types ?? ["*"], noCheck: false, incremental: false };
    this.before = this.with(new Map());
  }

  with(overlay: Overlay): ts.Program {
    const { ts, solution } = this.workspace;
    const { fileNames, projectReferences } = solution.root.parsed;
    const disk = ts.createCompilerHost(this.options);
    const folders = new Set<string>();
    for (let path of overlay.keys()) while (!folders.has((path = folderOf(path)))) folders.add(path);
    const host: ts.CompilerHost = {
      ...disk,
      jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeErrors,
      getCurrentDirectory: () => folderOf(solution.root.configPath),
      fileExists: (path) => overlay.has(path) || disk.fileExists(path),
      directoryExists: (path) => folders.has(path) || disk.directoryExists!(path),
      getSourceFile: (path, version) => {
        const text = overlay.get(path);
        if (text !== undefined) return ts.createSourceFile(path, text, version);
        if (!this.#sources.has(path)) this.#sources.set(path, disk.getSourceFile(path, version));
        return this.#sources.get(path);
      },
    };
    const rootNames = [...new Set([...fileNames, ...[...overlay.keys()].filter((path) => /\.[cm]?tsx?$/.test(path))])];
    // Nothing reaches the disk: the folder only keeps an output from having the name of an input.
    const declarationDir = `${folderOf(solution.root.configPath)}/.declarations`;
    const options = { ...this.options, ...declarationsOnly, declarationDir };
    return ts.createProgram({ rootNames, options, host, projectReferences });
  }

  /** The statements of the declaration file that `program` gives for a source. */
  declarationsOf(path: string, program: ts.Program = this.before): readonly ts.Statement[] {
    const { ts } = this.workspace;
    const emit = (): readonly ts.Statement[] => {
      let text = "";
      const source = program.getSourceFile(path);
      if (source) program.emit(source, (_, written) => void (text = written), undefined, true);
      return ts.createSourceFile("types.d.ts", text, ts.ScriptTarget.Latest, true).statements;
    };
    return program === this.before ? memo(this.#declarations, path, emit) : emit();
  }

  /** The node of the original program that `node`, from the compiler's own parse of the file, stands for. */
  twinOf<N extends ts.Node>(node: N): N {
    let twin: ts.Node = this.before.getSourceFile(node.getSourceFile().fileName)!;
    while (twin.kind !== node.kind || twin.pos !== node.pos || twin.end !== node.end) {
      twin = twin.forEachChild((child) => (child.pos <= node.pos && node.end <= child.end ? child : undefined))!;
    }
    return twin as N;
  }

  get checker(): ts.TypeChecker {
    return this.before.getTypeChecker();
  }

  typeOf(node: ts.Node): ts.Type {
    return this.checker.getTypeAtLocation(this.twinOf(node));
  }
}
