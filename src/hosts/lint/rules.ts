import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Diagnostic } from "../../compiler/index.js";
import { positionIn } from "../../source/diagnostic.js";
import { memo } from "../../source/files.js";
import { foldersUpFrom } from "../../source/find-up.js";
import { absolutePath, relativePath } from "../../source/paths.js";
import { isTestFile } from "../../source/test-files.js";
import { CachedCompiler } from "../cached-compiler.js";

// The little that we use of ESLint, which is not a dependency.

interface Place {
  readonly line: number;
  readonly column: number;
}

interface Node {
  readonly type: string;
  readonly parent: Node;
  readonly name?: string;
  readonly left?: Node;
  readonly exprName?: Node;
}

interface Context {
  readonly cwd: string;
  readonly physicalFilename: string;
  readonly options: readonly { readonly project?: string }[];
  readonly sourceCode: { readonly text: string; markVariableAsUsed(name: string, node: Node): boolean };
  report(problem: { loc: { start: Place; end: Place }; messageId: string; data: Record<string, string> }): void;
}

const compilers = new Map<string, CachedCompiler>();

function compilerOf(project: string): CachedCompiler {
  const compiler = memo(compilers, project, () => new CachedCompiler({ project }));
  // An editor keeps this process for hours, while other files change.
  compiler.invalidate();
  return compiler;
}

/** The production configuration, unless the file is only there for tests. */
function compilerFor(path: string): CachedCompiler | undefined {
  const isRoot = (folder: string): boolean =>
    ["package.json", "tsconfig.test.json"].some((name) => existsSync(join(folder, name)));
  const folder = [...foldersUpFrom(dirname(path))].find(isRoot);
  if (folder === undefined) return undefined;
  const names = isTestFile(relativePath(folder, path))
    ? ["tsconfig.test.json", "tsconfig.json"]
    : ["tsconfig.json", "tsconfig.test.json"];
  const candidates = names
    .map((name) => join(folder, name))
    .filter(existsSync)
    .map(compilerOf)
    .filter(({ configuration }) => configuration.projects.some(({ hasEntry }) => hasEntry));
  const lists = ({ configuration }: CachedCompiler): boolean =>
    configuration.projects.some(({ files }) => files.includes(path));
  return candidates.find(lists) ?? candidates[0];
}

function report(
  context: Context,
  path: string,
  { file, line, column, start, length, code, message, fix }: Diagnostic,
): void {
  const placeOf = (offset: number): Place => {
    const position = positionIn(path, context.sourceCode.text, file === path ? offset : 0);
    return { line: position.line, column: position.column - 1 };
  };
  const elsewhere = file === path ? "" : `${relativePath(dirname(path), file)}:${line}:${column}: `;
  const loc = { start: placeOf(start), end: placeOf(start + length) };
  context.report({ loc, messageId: "diagnostic", data: { code, message: elsewhere + message, fix } });
}

export const compiles = {
  meta: {
    type: "problem" as const,
    docs: { description: "Report what would stop a policybind build" },
    messages: { diagnostic: "{{code}}: {{message}} Fix: {{fix}}" },
    schema: [
      { type: "object" as const, properties: { project: { type: "string" as const } }, additionalProperties: false },
    ],
  },
  create(given: unknown): Record<string, () => void> {
    const context = given as Context;
    return {
      Program() {
        const path = absolutePath(context.physicalFilename);
        const project = context.options[0]?.project;
        const compiler = project === undefined ? compilerFor(path) : compilerOf(resolve(context.cwd, project));
        for (const diagnostic of compiler?.compile(path, context.sourceCode.text).diagnostics ?? [])
          report(context, path, diagnostic);
      },
    };
  },
};

export const usesBindings = {
  meta: {
    type: "problem" as const,
    docs: { description: "Count `typeof fake` in a type argument as a use of `fake`" },
    schema: [],
  },
  create(given: unknown): Record<string, (node: unknown) => void> {
    const { sourceCode } = given as Context;
    function markUsed(query: unknown): void {
      let name = (query as Node).exprName;
      while (name?.left) name = name.left;
      if (name?.name !== undefined) sourceCode.markVariableAsUsed(name.name, query as Node);
    }
    // An alias of a binding's type is a policy argument too.
    return { ":matches(TSTypeParameterInstantiation, TSTypeAliasDeclaration) TSTypeQuery": markUsed };
  },
};
