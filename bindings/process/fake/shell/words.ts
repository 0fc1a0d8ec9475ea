import { notModelled } from "../../../support/errors.js";
import type { Disk } from "../parent.js";

/** What the meaning of a word depends on. */
export interface Place {
  readonly variables: NodeJS.ProcessEnv;
  readonly fs: Disk | undefined;
  resolve(path: string): string;
}

export const unsupported = (what: string): Error =>
  notModelled("fakeProcess", `${what} in a shell's command line`, "Make the whole line a key of `commands`.");

// Between its steps, a word has a backslash before each character that was quoted, and NUL where empty quotes were.
const protect = (text: string): string => text.replace(/[\s\\*?[\]]/g, "\\$&");
const unprotect = (text: string): string => text.replace(/\\(.)|\0/gs, "$1");

const substitution = String.raw`\$(?:[A-Za-z_]\w*|\?|\{[A-Za-z_]\w*\})|\$[({\d@*#$!-]|` + "`";
const inQuotes = new RegExp(String.raw`\\[$\x60"\\\n]|${substitution}`, "g");
const outside = new RegExp(String.raw`'[^']*'|"(?:\\.|[^"\\])*"|\\.|^~(?=/|$)|${substitution}`, "gs");

function valueOf(text: string, variables: NodeJS.ProcessEnv): string {
  const [, name] = /^\$\{?([A-Za-z_]\w*|\?)/.exec(text) ?? [];
  if (name === undefined) throw unsupported(`"${text}"`);
  return Object.hasOwn(variables, name) ? variables[name]! : "";
}

function substituted(word: string, variables: NodeJS.ProcessEnv): string {
  const escaped = (text: string): string => (text === "\\\n" ? "" : text[1]!);
  return word.replace(outside, (text) => {
    if (text[0] === "'") return `\0${protect(text.slice(1, -1))}`;
    if (text[0] === "\\") return protect(escaped(text));
    if (text === "~") return protect(variables.HOME ?? "~");
    if (text[0] !== '"') return valueOf(text, variables).replaceAll("\\", "\\\\");
    const inner = text
      .slice(1, -1)
      .replace(inQuotes, (one) => (one[0] === "\\" ? escaped(one) : valueOf(one, variables)));
    return `\0${protect(inner)}`;
  });
}

const wildcard = /\\.|\*|\?|\[!?\]?[^\]]*\]|./gs;

/** The expression for one part of a path, if it has a wildcard. */
function expressionOf(part: string): RegExp | undefined {
  const pieces: string[] = part.replaceAll("\0", "").match(wildcard) ?? [];
  if (!pieces.some((piece) => /^(\*|\?|\[.+)$/s.test(piece))) return undefined;
  const source = pieces.map((piece) => {
    if (piece === "*" || piece === "?") return piece === "*" ? ".*" : ".";
    if (piece.includes("[:")) throw unsupported(`the class in "${part}"`);
    return /^\[./s.test(piece) ? piece.replace("[!", "[^") : unprotect(piece).replace(/\W/, "\\$&");
  });
  return new RegExp(`^${part.startsWith(".") ? "" : "(?!\\.)"}${source.join("")}$`, "s");
}

/** The files that `field` matches. As in a shell, it stays as it is if there is none, and so without a disk. */
function globbed(field: string, { fs, resolve }: Place): string[] {
  const parts = field.split("/");
  if (!fs?.readdirSync || !parts.some(expressionOf)) return [unprotect(field)];
  const attempt = <V>(look: () => V): V | undefined => {
    try {
      return look();
    } catch {
      return undefined;
    }
  };
  let found = [""];
  parts.forEach((part, index) => {
    const expression = expressionOf(part);
    const names = (folder: string): string[] =>
      expression
        ? (attempt(() => fs.readdirSync!(resolve(folder))) ?? []).filter((name) => expression.test(name))
        : [unprotect(part)];
    found = found.flatMap((folder) =>
      names(folder).map((name) => folder + name + (index < parts.length - 1 ? "/" : "")),
    );
  });
  found = found.filter((path) => attempt(() => fs.statSync(resolve(path)).isDirectory() || !path.endsWith("/")));
  return found.length > 0 ? found.sort() : [unprotect(field)];
}

/** The value of an assignment or the target of a redirection, which is never split. */
export const expandOne = (word: string, variables: NodeJS.ProcessEnv): string =>
  unprotect(substituted(word, variables));

/** The arguments that `word` becomes. */
export const expand = (word: string, place: Place): string[] =>
  (substituted(word, place.variables).match(/(?:\\.|[^ \t\n\\])+/gs) ?? []).flatMap((field) => globbed(field, place));
