// How types are stripped, for the hosts that have no TypeScript step of their own. It is how the project's tsc would.
import { readdirSync } from "node:fs";
import { dirname } from "node:path";
import { orNothing } from "../../source/files.js";
import { isDeclarationFile, isTypeScript } from "../../source/paths.js";
import type { EmitOptions, ProjectSummary } from "../cached-compiler.js";
import { nearestManifest } from "./project.js";
import { escapeRegExp } from "./resolve.js";
import { readSource } from "./sources.js";

export type Format = "module" | "commonjs";

export interface Emit {
  /** With the defaults of the project's version of TypeScript. They leave JSX as they find it if the tsconfig does. */
  readonly options: EmitOptions;
  /** The same where no later tool would compile JSX. */
  readonly runnable: EmitOptions;
  /** Whether a file's JavaScript depends on types that other files declare. */
  needsTypes(path: string, text: string): boolean;
  /** Whether the file calls what it imports with `* as`, which only tsc's CommonJS allows. */
  callsNamespace(text: string): boolean;
}

const emits = new WeakMap<ProjectSummary, Emit>();
const decorator = /(?:^|[(,{};)]|\*\/|\bexport|\bdefault)\s*@[\w$(]/m;

export const hasModuleSyntax = (text: string): boolean => /(?:^|;|\*\/)\s*(?:import\b(?!\s*\()|export\b)/m.test(text);

export function emitOf(project: ProjectSummary): Emit {
  if (emits.has(project)) return emits.get(project)!;
  const { emit } = project;
  const { version = "6" } = nearestManifest(dirname(project.configPath), "node_modules/typescript/package.json");
  const isForNode = emit.module?.startsWith("Node") ?? false;
  const hasOldDefaults = parseInt(version) < 6 && !isForNode;
  const isCommonJs = emit.module ? emit.module === "CommonJS" : /^ES[35]$/.test(emit.target ?? "ES5");
  const options: EmitOptions = {
    ...emit,
    alwaysStrict: isForNode || (emit.alwaysStrict ?? (!hasOldDefaults || emit.strict === true)),
    esModuleInterop: !isCommonJs || (emit.esModuleInterop ?? !hasOldDefaults),
    useDefineForClassFields: emit.useDefineForClassFields ?? (emit.target ? emit.target === "esnext" : !hasOldDefaults),
  };
  const keepsJsx = emit.jsx === "preserve" || emit.jsx === "react-native";
  // These options forbid the use of an ambient const enum.
  const enums = emit.isolatedModules || emit.verbatimModuleSyntax ? [] : project.declarations.flatMap(constEnumsIn);
  const usesEnum = new RegExp(`\\b(?:${enums.map(escapeRegExp).join("|")})\\s*[.[]`);
  emits.set(project, {
    options,
    runnable: keepsJsx ? { ...options, jsx: emit.jsxFactory ? "react" : "react-jsx" } : options,
    needsTypes: (path, text) =>
      isTypeScript(path) &&
      ((emit.emitDecoratorMetadata === true && decorator.test(text)) || (enums.length > 0 && usesEnum.test(text))),
    callsNamespace: (text) =>
      !options.esModuleInterop && /\bimport\s*\*\s*as\s+([\w$]+)\b[^]*?(?<![\w$.])\1\(/.test(text),
  });
  return emits.get(project)!;
}

/** The names of the const enums that the declaration files in or at `path` declare. */
function constEnumsIn(path: string): string[] {
  if (isDeclarationFile(path)) {
    return orNothing(() => readSource(path))?.match(/(?<=(?<!\bexport declare )\bconst enum )[\w$]+/g) ?? [];
  }
  return (orNothing(() => readdirSync(path, { withFileTypes: true })) ?? [])
    .filter((entry) =>
      entry.isDirectory() ? !/^(?:\.|node_modules$)/.test(entry.name) : isDeclarationFile(entry.name),
    )
    .flatMap(({ name }) => constEnumsIn(`${path}/${name}`));
}
