import remapping, { type SourceMapInput } from "@jridgewell/remapping";
import type ts from "typescript";
import type { CompiledFile, SourceMap, TypeScript } from "../../compiler/index.js";

/** By file name: what the emitter hands to a writer is a transformed tree, not the program's own. */
export type Outputs = Map<string, NonNullable<CompiledFile["output"]>>;

/**
 * Swaps the JavaScript of bound files for what TypeScript emits from their bound text. The user's own program still
 * checks types, writes declarations, and decides what is emitted and where.
 */
export class BoundEmitter {
  #bound: ts.Program | undefined;

  constructor(
    private readonly ts: TypeScript,
    private readonly program: ts.Program,
    private readonly outputs: Outputs,
  ) {}

  wrap(
    write: ts.WriteFileCallback,
    token: ts.CancellationToken | undefined,
    transformers: ts.CustomTransformers | undefined,
  ): ts.WriteFileCallback {
    let last: { source: string; files: Map<string, string> } | undefined;
    return (path, text, hasMark, onError, sources, data) => {
      const source = sources?.[0]?.fileName;
      if (source && this.outputs.has(source) && /\.[cm]?jsx?(?:\.map)?$/.test(path)) {
        if (last?.source !== source) last = { source, files: this.#emit(source, token, transformers) };
        const bound = last.files.get(path);
        if (bound === undefined) throw new Error(`policybind: TypeScript did not emit ${path} from the bound text.`);
        text = bound;
      }
      write(path, text, hasMark, onError, sources, data);
    };
  }

  #emit(
    source: string,
    token: ts.CancellationToken | undefined,
    transformers: ts.CustomTransformers | undefined,
  ): Map<string, string> {
    const bound = (this.#bound ??= this.#createBoundProgram());
    const { map } = this.outputs.get(source)!;
    const files = new Map<string, string>();
    const keep = (path: string, text: string): void =>
      void files.set(path, path.endsWith(".map") ? remap(text, map) : remapInline(text, map));
    bound.emit(bound.getSourceFile(source), keep, token, false, transformers);
    return files;
  }

  /** The same program with the bound texts. It shares every other file's tree, and checks nothing. */
  #createBoundProgram(): ts.Program {
    const { ts, program, outputs } = this;
    const original = program.getCompilerOptions();
    const options: ts.CompilerOptions = {
      ...original,
      plugins: [],
      noCheck: true,
      noEmitOnError: false,
      declaration: false,
      declarationMap: false,
      composite: false,
      incremental: false,
      // `composite` also decides where the output goes.
      rootDir:
        original.rootDir ?? (original.composite ? String(original.configFilePath).replace(/\/[^/]*$/, "") : undefined),
      isolatedDeclarations: false,
      // Otherwise the emit works out the type of `a` in every `a.b`, only to see whether it is a const enum.
      isolatedModules: original.isolatedModules || !program.getSourceFiles().some(mayDeclareConstEnum),
    };
    const host = ts.createCompilerHost(options);
    const readSource = host.getSourceFile;
    host.getCurrentDirectory = () => program.getCurrentDirectory();
    host.getSourceFile = (path, version, ...rest) => {
      const file = program.getSourceFile(path);
      const output = file && outputs.get(file.fileName);
      if (output) return ts.createSourceFile(path, output.code, version);
      // A redirect stands for a second copy of a package, and belongs to the program that made it.
      return file?.fileName === path && !("redirectInfo" in file && file.redirectInfo)
        ? file
        : readSource(path, version, ...rest);
    };
    return ts.createProgram({
      rootNames: program.getRootFileNames(),
      options,
      host,
      projectReferences: program.getProjectReferences(),
    });
  }
}

const mayDeclareConstEnum = ({ text }: ts.SourceFile): boolean => /\bconst\s*(?:enum\b|\/[*/])/.test(text);

/** Makes TypeScript's map, which leads to the bound text, lead on to the source. */
function remap(json: string, toSource: SourceMap): string {
  const emitted = JSON.parse(json) as { sourcesContent?: string[] };
  const { mappings, names } = remapping([emitted as SourceMapInput, toSource], () => null);
  return JSON.stringify({
    ...emitted,
    mappings,
    names,
    sourcesContent: emitted.sourcesContent && toSource.sourcesContent,
  });
}

function remapInline(code: string, toSource: SourceMap): string {
  return code.replace(/(?<=\/\/# sourceMappingURL=data:application\/json;base64,)[\w+/=]+(?=\s*$)/, (encoded) =>
    Buffer.from(remap(Buffer.from(encoded, "base64").toString(), toSource)).toString("base64"),
  );
}
