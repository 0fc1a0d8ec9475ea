import type ts from "typescript";
import type { Workspace } from "../compiler/inspect.js";
import { folderOf } from "../source/paths.js";

/** New texts by path, which stand in for what is on disk. */
export type Overlay = ReadonlyMap<string, string>;

/** The project as TypeScript sees it, before and after. Files that are the same in both are parsed once. */
export class Programs {
  readonly options: ts.CompilerOptions;
  readonly before: ts.Program;
  readonly #sources = new Map<string, ts.SourceFile | undefined>();

  constructor(private readonly workspace: Workspace) {
    const { options } = workspace.solution.root.parsed;
    // Before version 6, no `types` meant all of them, and the project may be on such a version.
    this.options = { ...options, types: options.types ?? ["*"], noEmit: true, noCheck: false, incremental: false };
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
    return ts.createProgram({ rootNames, options: this.options, host, projectReferences });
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
