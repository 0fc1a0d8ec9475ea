import { expandOne, unsupported } from "./words.js";

export interface Redirection {
  readonly fd: number;
  readonly operator: "<" | ">" | ">>" | ">&";
  readonly target: string;
}

/** Its words are as they were written. */
export interface Command {
  readonly assignments: string[];
  readonly words: string[];
  readonly redirections: Redirection[];
}

export interface Pipeline {
  /** How it follows the one before. */
  readonly after: "&&" | "||" | ";";
  readonly commands: Command[];
}

const token =
  /(?:[ \t]|\\\n)+|#[^\n]*|(&&|\|\||<<|<[&>]|>\||\d?(?:>>|>&|[<>])|[|;\n&()])|((?:"(?:\\.|[^"\\])*"|'[^']*'|\\.|[^ \t\n"'\\|&;<>()])+)/gsy;
const reserved =
  /^(if|for|while|until|case|function|[!{.]|\[\[|source|eval|exec|set|unset|trap|umask|ulimit|read|wait|alias|shift)$/;

/** cmd.exe has no escapes or variables of this spelling, and leaves wildcards to the program. */
const fromWindows = (line: string): string =>
  line.replace(/"[^"]*"|%\w+%|&&|>&|[&^\\$`'*?[~#;]/g, (text) => {
    if (text === "^" || /%\w+%/.test(text)) throw unsupported(`"${text}"`);
    if (text[0] === '"') return text.replace(/[\\$`]/g, "\\$&");
    return text === "&" ? ";" : text.length > 1 ? text : `\\${text}`;
  });

/** Gives nothing for a syntax error, and throws for syntax that the fake does not have. */
export function parse(given: string, isWindows: boolean): Pipeline[] | undefined {
  const line = isWindows ? fromWindows(given) : given;
  const matches = [...line.matchAll(token)];
  if (matches.reduce((length, [text]) => length + text.length, 0) < line.length) return undefined;
  const tokens = matches.filter(([, operator, word]) => operator ?? word);
  for (const [, , word] of tokens) if (word) expandOne(word, {});

  const pipelines: Pipeline[] = [];
  let [command, joiner]: [Command | undefined, string] = [undefined, ";"];
  for (let at = 0; at < tokens.length; at++) {
    const [, operator, word] = tokens[at]!;
    if (operator && /^(&|[()]|<[<&>]|>\|)$/.test(operator)) throw unsupported(`"${operator}"`);
    if (operator && !/[<>]/.test(operator)) {
      if (!command && operator !== "\n") return undefined;
      if (command) [command, joiner] = [undefined, operator === "\n" ? ";" : operator];
      continue;
    }
    if (!command) {
      command = { assignments: [], words: [], redirections: [] };
      if (joiner === "|") pipelines.at(-1)!.commands.push(command);
      else pipelines.push({ after: joiner as Pipeline["after"], commands: [command] });
    }
    if (operator) {
      const target = tokens[++at]?.[2];
      if (target === undefined) return undefined;
      const [, digit, kind] = /^(\d?)(.*)/.exec(operator)!;
      const fd = Number(digit || (kind === "<" ? 0 : 1));
      if (kind === "<" ? fd !== 0 : !/^[12]$/.test(`${fd}`) || (kind === ">&" && !/^[12]$/.test(target)))
        throw unsupported(`"${operator}${target}"`);
      command.redirections.push({ fd, operator: kind as Redirection["operator"], target });
    } else if (command.words.length > 0) command.words.push(word!);
    else if (reserved.test(word!)) throw unsupported(`"${word}"`);
    else command[/^[A-Za-z_]\w*=/.test(word!) ? "assignments" : "words"].push(word!);
  }
  return command || joiner === ";" ? pipelines : undefined;
}
