// A file is parsed unless all that it writes before a `<`, or as a constraint, is known to be ordinary: an import by the
// summary of its module, any other name by being no variable. Only harmless shapes are listed, so a new one is parsed.
import type { ImportedName } from "../source/imports.js";
import { isTypeScript } from "../source/paths.js";

const plainImport = /^import (?:type )?(?:([\w$]+),? )?(?:\{([\w$\s,]*)\} )?from ["']([^"'`\\*\n]+)["']/gm;
const comparison = /<(?:=|\/[\w>]|\s*[\w$.]+\s*(?:[;)?]|&&|\|\|))/y;
const plainConstraint = /\s+(?:(?:keyof [\w$]+|(?:readonly )?[\w$]+\[\]|string|number|object)|([\w$]+))\s*[>,=?]/y;
/** What cannot come after a variable's name where it is declared. */
const undeclared = /[<(.]| (?!(?:of|in|from)\b)[\w`]/y;
const declaration = /^(?:function|class|interface|type) [\w$]+$/;
const notVariable = "const|function|async|class|abstract|interface|type|enum|declare|default";
const variableExport = new RegExp(String.raw`(?<![\w$.])export\b(?!\s*(?:\*|(?:${notVariable})\b))`);

function matchAt(sticky: RegExp, text: string, at: number): string[] | null {
  sticky.lastIndex = at;
  return sticky.exec(text);
}

/** As `/[\w$]/`, which is too slow for every character. */
function isWordAt(text: string, at: number): boolean {
  const unit = text.charCodeAt(at);
  return ((unit | 32) >= 97 && (unit | 32) <= 122) || (unit >= 48 && unit <= 57) || unit === 95 || unit === 36;
}

/** The word or character before `at`, and where it starts. Nothing if it might be the end of a comment, or is not ASCII. */
function before(code: string, at: number): [string, number] {
  let end = at;
  while (end > 0 && code.charCodeAt(end - 1) <= 32) end--;
  const line = /[\r\n]/.test(code.slice(end, at)) ? code.slice(code.lastIndexOf("\n", end - 1) + 1, end) : "";
  if (code[end - 1] === "/" || code.charCodeAt(end - 1) > 127 || line.includes("//")) return ["", end];
  let start = end;
  while (isWordAt(code, start - 1)) start--;
  return start < end ? [code.slice(start, end), start] : [code[end - 1] ?? ";", end - 1];
}

/** Whether `holds` is true of the start and end of each use of `word`. */
function everywhere(code: string, word: string, holds: (start: number, end: number) => boolean): boolean {
  for (let at = code.indexOf(word); at >= 0; at = code.indexOf(word, at + 1)) {
    const end = at + word.length;
    if (!isWordAt(code, at - 1) && !isWordAt(code, end) && !holds(at, end)) return false;
  }
  return true;
}

/** The imports that must be ordinary for the file to have no template, access or policy argument. Nothing if it may anyway. */
export function decidingImports(path: string, text: string): ImportedName[] | undefined {
  if (!isTypeScript(path)) return [];
  if (/\b(?:policy|policybind|rebind)\b|\\u|[\u2028\u2029]/.test(text)) return undefined;
  if (!text.includes("<")) return [];
  const imports: (ImportedName & { local: string })[] = [];
  const code = text.replace(plainImport, (_, first: string | undefined, list = "", specifier: string) => {
    if (first) imports.push({ specifier, name: "default", local: first });
    for (const [, name, local = name] of (list as string).matchAll(/([\w$]+)(?:\s+as\s+([\w$]+))?\s*(?:,|$)/g))
      imports.push({ specifier, name: name!, local: local! });
    return ";";
  });

  const names = new Set<string>();
  for (let at = code.indexOf("<"); at >= 0; at = code.indexOf("<", at + 1)) {
    if (matchAt(comparison, code, at)) continue;
    const [word, start] = before(code, at);
    const [lead, leadStart] = before(code, start);
    // With no value before it, it opens an element, an assertion or type parameters.
    if (/^(?:[=(,:?{}[>;&|"']|return)$/.test(word) && lead !== "." && lead !== "") continue;
    if (declaration.test(code.slice(leadStart, at))) continue;
    if (!/^(?!(?:this|super)$)[\w$]+$/.test(word) || !/^[\w$=(,:?{}[<>;&|*]+$/.test(lead)) return undefined;
    if (!names.has(word) && !everywhere(code, word, (_, end) => !!matchAt(undeclared, code, end))) return undefined;
    names.add(word);
  }
  const areConstraintsPlain = everywhere(code, "extends", (start, end) => {
    const [owner, ownerStart] = before(code, start);
    if (owner === ">" || /^(?:class|interface)$/.test(before(code, ownerStart)[0])) return true;
    const [shape, name] = matchAt(plainConstraint, code, end) ?? [];
    if (!name) return shape !== undefined;
    names.add(name);
    const isOwnType = (at: number): boolean => /^(?:|type|interface|class|enum)$/.test(before(code, at)[0]);
    const isImported = imports.some(({ local }) => local === name) && !/\bimport\b(?![.(])/.test(code);
    return isImported && everywhere(code, name, (at) => !isOwnType(at));
  });
  return areConstraintsPlain ? imports.filter(({ local }) => names.has(local)) : undefined;
}

/** Whether the file may export a variable, which in a binding is state. */
export const mayExportVariable = (text: string): boolean => variableExport.test(text);
