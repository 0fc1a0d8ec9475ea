import { isTypeScript } from "../source/paths.js";

// Text tests that let most files skip parsing. Each may say yes wrongly, and must never say no wrongly.

const pattern = (source: string): RegExp => new RegExp(source, "gu");
const comment = String.raw`/\*(?:[^*]|\*(?!/))*\*/|//.*\r?\n`;
const gap = String.raw`(?:\s|${comment})`;
const name = String.raw`[\p{ID_Continue}$]+`;
const plainType = "keyof|string|number|object|readonly|unknown|any";

const constrainedParameter = pattern(
  String.raw`\bextends\b(?<=[<,]${gap}*(?:(?:const|in|out)${gap}+)*${name}${gap}+extends)(?!\s*(?:(?:${plainType})\b|\[))`,
);
const importClause = pattern(
  String.raw`\bimport\b((?:${comment}|[^;()=./])*?)\bfrom${gap}*["'](?=(?:([^"'\\\n]+)["'])?)`,
);
// The name before a `<` that may open type arguments. A comparison has space on both sides, and no `>`, `&` or `,` next.
// `<K extends keyof V>` has no room for the `?` of a conditional type, so it declares parameters.
const genericName = pattern(
  String.raw`<(?![=<]|\w+ extends [\w ,]+>)(?<=(?<!\b(?:function|class|interface|type)\s+|[\p{ID_Continue}$])(${name})(?:${gap}|[!)\]"']|\?\.)*<)` +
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

export interface NamedImport {
  readonly specifier: string;
  readonly name: string;
  readonly isTypeOnly: boolean;
}

const namedClause = new RegExp(String.raw`^\s*(type\s*|${name}\s*,\s*)?\{([^{}/"']*)\}\s*$`, "u");
const namedElement = new RegExp(String.raw`^\s*(type\s+(?!as\b))?(${name})(?:\s+as\s+(${name}))?\s*$`, "u");
const names = pattern(name);

/** Every word in an import clause, with what it imports if that is beyond doubt. */
function importsIn(text: string): Map<string, NamedImport | undefined> {
  const imports = new Map<string, NamedImport | undefined>();
  for (const [, clause, specifier] of text.matchAll(importClause)) {
    const words = new Set(clause!.match(names));
    const [, prefix = "", list = ""] = (specifier && namedClause.exec(clause!)) || [];
    for (const element of list.split(",")) {
      const [, modifier, name, local = name] = namedElement.exec(element) ?? [];
      if (!local) continue;
      const isTypeOnly = modifier !== undefined || prefix.trim() === "type";
      // Of two imports of one name, either may be in a comment.
      imports.set(local, imports.has(local) ? undefined : { specifier: specifier!, name: name!, isTypeOnly });
      words.delete(local);
    }
    for (const word of words) imports.set(word, undefined);
  }
  return imports;
}

const afterDot = new RegExp(String.raw`(?<=\.${gap}*)`, "uy");
const wordCharacter = /[\w$]/;
const opening = /\s*[<(]/y;
const matchesAt = (sticky: RegExp, text: string, at: number): boolean => ((sticky.lastIndex = at), sticky.test(text));

/** Whether `word` always comes before `<` or `(`, and so is no variable, and is never a property with type arguments. */
function isOnlyApplied(word: string, code: string): boolean {
  for (let at = code.indexOf(word); at >= 0; at = code.indexOf(word, at + 1)) {
    const end = at + word.length;
    if (wordCharacter.test(code.charAt(at - 1) + code.charAt(end))) continue;
    if (!matchesAt(opening, code, end)) return false;
    if (code[opening.lastIndex - 1] === "<" && matchesAt(afterDot, code, at)) return false;
  }
  return word !== "this" && word !== "super";
}

/** Whether a file that has no template of its own may give type arguments to one, which must come through an import. */
function mayInstantiate(generics: string[], code: string, imports: ReturnType<typeof importsIn>): boolean {
  const doubtful = generics.filter((generic) =>
    imports.has(generic)
      ? !(imports.get(generic)?.isTypeOnly && isOnlyApplied(generic, code))
      : !builtIns.has(generic) && !isOnlyApplied(generic, code),
  );
  if (doubtful.length === 0) return false;
  if (doubtful.some((generic) => imports.has(generic)) || /\b(?:import|require)\s*\(/.test(code)) return true;
  for (const match of code.matchAll(indirectUse)) if (imports.has(match[1] ?? match[2]!)) return true;
  return false;
}

const loneName = new RegExp(String.raw`\s+(${name})\s*[>,=]`, "uy");
const typeDeclaration = pattern(String.raw`\b(?:type|interface|import)(?=${gap}+(${name}))`);

/**
 * The imports that constrain the file's type parameters, if the file can use policies only by one of them being a
 * policy. Nothing if it may do so in another way, or the text leaves any doubt.
 */
export function decidingImports(text: string): NamedImport[] | undefined {
  if (/\bpolicy(?:bind)?\b|<\s*typeof\b/.test(text)) return undefined;
  const constraints = [...text.matchAll(constrainedParameter)].map((match) => {
    loneName.lastIndex = match.index + match[0].length;
    return loneName.exec(text)?.[1];
  });
  if (constraints.includes(undefined)) return undefined;
  const generics = new Set([...text.matchAll(genericName)].map((match) => match[1]!));
  if (constraints.length + generics.size === 0) return [];

  const imports = importsIn(text);
  const code = text.replace(importClause, "");
  if (mayInstantiate([...generics], code, imports)) return undefined;
  if (constraints.length === 0) return [];
  if ([...code.matchAll(typeDeclaration)].some((match) => constraints.includes(match[1]))) return undefined;
  const deciding = constraints.map((constraint) => imports.get(constraint!));
  return deciding.every((one) => one !== undefined) ? deciding : undefined;
}

/** Whether the file may declare a template, access a policy or pass a policy argument. */
export const mayUsePolicies = (text: string): boolean => decidingImports(text)?.length !== 0;

/** Whether the file may export a variable, its own or another module's. */
export const mayExportState = (text: string): boolean =>
  /\bexport\s+(?:let|var)\b/.test(text) || (/\bexport\s*\{/.test(text) && /\b(?:let|var|from)\b/.test(text));

/** Whether the file may export, under a name of its own, something that it imports. */
export const mayReExport = (text: string): boolean =>
  /\bexport\s*(?:\{|const\s*\{)|\bexport\s+(?:default\s+|const\s+[^=;]+=\s*)(?!\d)[\p{ID_Continue}$.]+\s*(?:[;,]|$|as\b|satisfies\b)/mu.test(
    text,
  );

/** The imports that the compiler must look up before it can pass over this file. Nothing if that would not be enough. */
export function doubtsOf(path: string, text: string): NamedImport[] | undefined {
  if (!isTypeScript(path)) return /\.[cm]?jsx?$/.test(path) && mayExportState(text) ? undefined : [];
  return mayExportState(text) || mayReExport(text) ? undefined : decidingImports(text);
}

/**
 * Whether the compiler could change or reject this file. It needs neither TypeScript nor the configuration, so a host
 * can pass over other files without loading either.
 */
export const mayNeedCompiling = (path: string, text: string): boolean => doubtsOf(path, text)?.length !== 0;
