import type { Analysis } from "../../compiler/inspect.js";
import { specifierOf } from "../../source/imports.js";
import { emittedExtension, extensionOf, folderOf, relativePath, withoutExtension } from "../../source/paths.js";
import { walk } from "../../source/syntax.js";

/** How a file is written, so that new lines can match. */
export interface Style {
  readonly newLine: string;
  readonly indent: string;
  readonly quote: string;
  readonly semicolon: string;
  /** Inside the braces of an import. */
  readonly padding: string;
  /** Of relative imports. */
  readonly extension: "" | "js" | "ts";
}

const usual: Style = { newLine: "\n", indent: "  ", quote: '"', semicolon: ";", padding: " ", extension: "js" };

/** Each trait from the first of `files` that shows it. */
export function styleOf(files: readonly Analysis[], fallback: Style = usual): Style {
  const first = <V>(read: (file: Analysis) => V | undefined): V | undefined => {
    for (const file of files) {
      const value = read(file);
      if (value !== undefined) return value;
    }
    return undefined;
  };
  const padding = ({ module }: Analysis): string | undefined => /^import [^"'\n]*\{( ?)\S/m.exec(module.text)?.[1];
  return {
    newLine: first(({ module }) => /\r\n|\n|\r/.exec(module.text)?.[0]) ?? fallback.newLine,
    indent: first(({ module }) => /^\S.*[{([>]\r?\n(\t| {2,8})[^\s*]/m.exec(module.text)?.[1]) ?? fallback.indent,
    quote: first(quoteIn) ?? fallback.quote,
    semicolon: first(semicolonIn) ?? fallback.semicolon,
    padding: first(padding) ?? fallback.padding,
    extension: first(extensionIn) ?? fallback.extension,
  };
}

function quoteIn({ ts, module }: Analysis): string | undefined {
  let quote: string | undefined;
  walk(ts, module.source, (node) => {
    if (ts.isStringLiteral(node) && !ts.isJsxAttribute(node.parent)) quote ??= node.getText()[0];
    return quote === undefined;
  });
  return quote;
}

function semicolonIn({ ts, module }: Analysis): string | undefined {
  let semicolon: string | undefined;
  const kinds = [ts.isImportDeclaration, ts.isVariableStatement, ts.isExpressionStatement, ts.isReturnStatement];
  walk(ts, module.source, (node) => {
    if (kinds.some((isKind) => isKind(node))) semicolon ??= module.text[node.end - 1] === ";" ? ";" : "";
    return semicolon === undefined;
  });
  return semicolon;
}

function extensionIn({ ts, module }: Analysis): Style["extension"] | undefined {
  const relative = module.source.statements
    .flatMap((statement) => specifierOf(ts, statement) ?? [])
    .filter((specifier) => specifier.startsWith(".") && (extensionOf(specifier) || !/\.\w+$/.test(specifier)));
  const extension = relative.map(extensionOf).find(Boolean);
  return relative.length === 0 ? undefined : !extension ? "" : extension.includes("ts") ? "ts" : "js";
}

export function quoted({ quote }: Style, text: string): string {
  const double = JSON.stringify(text);
  return quote === '"' ? double : `'${double.slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;
}

export const braced = ({ padding }: Style, names: readonly string[]): string =>
  `{${padding}${names.join(", ")}${padding}}`;

export const isPath = (module: string): boolean => /^(?:\/|[a-z]:\/)/i.test(module);

/** The quoted specifier with which the file at `importer` names `module`, a path or a specifier. */
export function specifier(style: Style, importer: string, module: string): string {
  if (!isPath(module)) return quoted(style, module);
  const own = extensionOf(module);
  const isOptional = style.extension === "" && !/[cm]/.test(own + extensionOf(importer));
  const extension = isOptional
    ? ""
    : style.extension === "ts" && !own.startsWith(".d.")
      ? own
      : emittedExtension(module);
  return quoted(style, relativePath(folderOf(importer), withoutExtension(module)) + extension);
}
