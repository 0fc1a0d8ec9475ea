import type ts from "typescript";
import type { Project, Workspace } from "../compiler/inspect.js";
import { memo, Trail } from "../source/files.js";
import { absolutePath, isTypeScript } from "../source/paths.js";

/** Parsed declaration files, which all the programs of one run share. */
export type Declarations = Map<string, ts.SourceFile | undefined>;

/** TypeScript 6 changed some defaults. A project on an earlier version is read with the ones that it was written for. */
function defaultsFor({ ts, files }: Workspace, project: Project): ts.CompilerOptions {
  const read = (folder: string): string | undefined =>
    files.read(`${folder}/node_modules/typescript/package.json`, new Trail());
  const parts = project.configPath.split("/");
  const manifest = parts
    .map((_, at) => parts.slice(0, -1 - at).join("/"))
    .map(read)
    .find(Boolean);
  const { version } = (ts.parseConfigFileTextToJson("package.json", manifest ?? "").config ?? {}) as {
    version?: string;
  };
  return { types: ["*"], ...(parseInt(version ?? "") < 6 && { strict: false }) };
}

/**
 * A typed view of one project. Its modules are the compiler's own syntax trees, so that what the compiler says of a
 * node and what the checker says of it can be put together. `appendices` adds text to the end of files.
 */
export function createProgram(
  workspace: Workspace,
  project: Project,
  declarations: Declarations,
  appendices: ReadonlyMap<string, string> = new Map(),
): ts.Program {
  const { ts, files } = workspace;
  const trail = new Trail();
  const options = { ...defaultsFor(workspace, project), ...project.parsed.options, noEmit: true, noCheck: false };
  const host = ts.createCompilerHost(options, true);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeInfo;
  host.getSourceFile = (name, how) => {
    const path = absolutePath(name);
    const text = files.read(path, trail);
    if (text === undefined) return undefined;
    const parse = (code = text): ts.SourceFile => ts.createSourceFile(name, code, how, true);
    // The appendix is there for its errors, which a directive at the top of the file would hide.
    if (appendices.has(path)) return parse(text.replaceAll("@ts-nocheck", " ts-nocheck") + appendices.get(path));
    if (/\.d\.[cm]?ts$/.test(path)) return memo(declarations, path, parse);
    const source = isTypeScript(path) ? workspace.parse(files.realPath(path), text).source : undefined;
    // Whether a file with no import or export is a module depends on the options, which the compiler's tree ignores.
    if (source?.fileName !== name || !ts.isExternalModule(source)) return parse();
    if (typeof how === "object") source.impliedNodeFormat = how.impliedNodeFormat;
    return source;
  };
  return ts.createProgram({
    rootNames: [...new Set([...project.fileNames, ...appendices.keys()])],
    // A binding may be JavaScript, whatever the project's own files are.
    options: appendices.size > 0 ? { ...options, allowJs: true } : options,
    projectReferences: project.parsed.projectReferences,
    // As in an editor, a reference is read from its sources, and need not have been built.
    host: Object.assign(host, { useSourceOfProjectReferenceRedirect: () => true }),
  });
}
