import { isDeclarationFile } from "./paths.js";

// Text tests that let most files skip parsing. Each may say yes wrongly, and must never say no wrongly.

const pattern = (source: string): RegExp => new RegExp(source, "gu");
const comment = String.raw`/\*(?:[^*]|\*(?!/))*\*/|//.*\r?\n`;
const gap = String.raw`(?:\s|${comment})`;
const name = String.raw`[\p{ID_Continue}$]+`;
const plainType = "keyof|string|number|object|readonly|unknown|any";

const constrainedParameter = pattern(
  String.raw`\bextends\b(?<=[<,]${gap}*(?:(?:const|in|out)${gap}+)*${name}${gap}+extends)(?!\s*(?:(?:${plainType})\b|\[))`,
);
const importClause = pattern(String.raw`\bimport\b((?:${comment}|[^;()=./])*?)\bfrom${gap}*["']`);
// The name before a `<` that may open type arguments. A comparison has space on both sides, and no `>`, `&` or `,` next.
const genericName = pattern(
  String.raw`<(?![=<])(?<=(?<!\b(?:function|class|interface|type)\s+|[\p{ID_Continue}$])(${name})(?:${gap}|[!)\]"']|\?\.)*<)` +
    String.raw`(?:(?<!\s<)|(?!\s)|(?=${gap}*[\p{ID_Continue}$.]+${gap}*(?:[>,]|&(?!&))))`,
);
const indirectUse = pattern(
  String.raw`(?<![\p{ID_Continue}$])(${name})${gap}*(?:\??\.|\[)|(?:[=:{,]|\bextends|\btypeof)${gap}*(?=(${name})(?![\p{ID_Continue}$(]))`,
);
const builtIns = new Set(
  (
    "Array ReadonlyArray Promise PromiseLike Map Set WeakMap WeakSet ReadonlyMap ReadonlySet Record Partial Required " +
    "Readonly Pick Omit Exclude Extract NonNullable ReturnType Parameters Awaited Iterable AsyncIterable"
  ).split(" "),
);

/** Whether the file may declare a template, access a policy or pass a policy argument. */
export function mayUsePolicies(text: string): boolean {
  if (/\bpolicy(?:bind)?\b|<\s*typeof\b/.test(text) || text.search(constrainedParameter) >= 0) return true;
  const generics = [...text.matchAll(genericName)].map((match) => match[1]!);
  if (generics.length === 0) return false;

  // Any template is in another file, so it has to come through an import.
  const clauses = [...text.matchAll(importClause)].map((match) => match[1]!);
  const imported = new Set(clauses.join(" ").match(pattern(name)));
  if (generics.some((generic) => imported.has(generic))) return true;
  if (generics.every((generic) => builtIns.has(generic))) return false;
  if (/\b(?:import|require)\s*\(/.test(text)) return true;
  for (const match of text.replace(importClause, "").matchAll(indirectUse)) {
    if (imported.has(match[1] ?? match[2]!)) return true;
  }
  return false;
}

/** Whether the file may export a variable, its own or another module's. */
export const mayExportState = (text: string): boolean =>
  /\bexport\s+(?:let|var)\b/.test(text) || (/\bexport\s*\{/.test(text) && /\b(?:let|var|from)\b/.test(text));

/** Whether the file may export, under a name of its own, something that it imports. */
export const mayReExport = (text: string): boolean =>
  /\bexport\s*(?:\{|const\s*\{)|\bexport\s+(?:default\s+|const\s+[^=;]+=\s*)[\p{ID_Continue}$.]+\s*(?:[;,]|$|as\b|satisfies\b)/mu.test(
    text,
  );

export const isTypeScript = (path: string): boolean => /\.[cm]?tsx?$/.test(path) && !isDeclarationFile(path);

/**
 * Whether the compiler could change or reject this file. It needs neither TypeScript nor the configuration, so a host
 * can pass over other files without loading either.
 */
export function mayNeedCompiling(path: string, text: string): boolean {
  if (!isTypeScript(path)) return /\.[cm]?jsx?$/.test(path) && mayExportState(text);
  return mayExportState(text) || mayReExport(text) || mayUsePolicies(text);
}
