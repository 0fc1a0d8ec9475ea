import { checkFlags, cwdOf, variablesOf, type Call } from "./arguments.js";
import { systemError } from "./errors.js";
import { directoryError, type Parent } from "./parent.js";
import { findKey, playOf, wordsOf, type Play, type Spawned } from "./scripts.js";
import { builtins } from "./shell/builtins.js";
import { parse } from "./shell/parse.js";
import { notFound, placeOf, shellPlay, stateOf } from "./shell/run.js";
import { expand } from "./shell/words.js";

/** A program that is about to start. */
export interface Launch {
  readonly spawned: Spawned;
  readonly pid: number;
  /** The file that Node would run, which is the shell if there is one, and its arguments with the first. */
  readonly spawnfile: string;
  readonly spawnargs: string[];
  /** What plays it, or the code with which it fails to start. */
  readonly play: Play | string;
}

/** Linux's limit on one argument. */
const longestArgument = 128 * 1024 - 1;

/** Whether a key spells out the shell syntax of `line`, and so stands for all that the line does. */
function isScriptedWhole({ commands }: Parent, line: string): boolean {
  const words = wordsOf(line);
  const key = findKey(commands, words);
  if (key === undefined || !/[|&;<>()$`*?~\\\n]|^\w+=|^(cd|exit|export)\b/.test(key)) return false;
  const rest = words.slice(wordsOf(key).length).join(" ");
  return !/[|&;<>()`]/.test(rest) && line.trim().split("\n").length <= key.split("\n").length;
}

/** The words of a line that is just one program, or else what plays the line. */
function readLine(parent: Parent, line: string, cwd: string, env: NodeJS.ProcessEnv): string[] | Play {
  if (isScriptedWhole(parent, line)) return wordsOf(line);
  const pipelines = parse(line, parent.isWindows);
  if (!pipelines) return () => ({ status: 2, stderr: "/bin/sh: 1: Syntax error\n" });
  const [only, ...others] = pipelines.flatMap(({ commands }) => commands);
  if (only && others.length + only.assignments.length + only.redirections.length === 0) {
    const words = only.words.flatMap((word) => expand(word, placeOf(stateOf(cwd, env), parent)));
    if (words.length > 0 && (!builtins.has(words[0]!) || findKey(parent.commands, words) !== undefined)) return words;
  }
  return shellPlay(parent, pipelines);
}

const launches = new WeakMap<Parent, number>();

/** Finds the script for a program, and notes the start. */
export function launch(parent: Parent, { file, args, options }: Call): Launch {
  checkFlags(options);
  const folder = cwdOf(options);
  const cwd = parent.resolve(folder ?? ".");
  const env = variablesOf(options.env || parent.env);
  const { shell } = options;
  const line = [file, ...args].join(" ");
  const spawnfile = !shell ? file : typeof shell === "string" ? shell : parent.isWindows ? "cmd.exe" : "/bin/sh";
  const given = !shell ? args : parent.isWindows ? ["/d", "/s", "/c", `"${line}"`] : ["-c", line];

  const read = shell ? readLine(parent, line, cwd, env) : [file, ...args];
  const [command = "", ...rest] = typeof read === "function" ? [spawnfile, ...given] : read;
  const spawned = { command, args: rest, cwd, env };
  if (typeof read !== "function") parent.spawned.push(spawned);
  launches.set(parent, (launches.get(parent) ?? 0) + 1);

  function play(): Play | string {
    const obstacle = folder ? directoryError(parent.fs, cwd) : undefined;
    if (obstacle) return obstacle;
    if (given.some((arg) => Buffer.byteLength(arg) > longestArgument)) return "E2BIG";
    if (typeof read === "function") return read;
    const key = findKey(parent.commands, read);
    // A shell starts even when the program does not, and reports that itself.
    return key !== undefined ? playOf(parent.commands[key]!) : shell ? () => notFound(command) : "ENOENT";
  }
  const spawnargs = [options.argv0 ?? spawnfile, ...given];
  return { spawned, pid: parent.pid + launches.get(parent)!, spawnfile, spawnargs, play: play() };
}

export const launchError = (code: string, syscall: string, { spawnfile, spawnargs }: Launch): Error =>
  systemError(code, `${syscall} ${spawnfile}`, { path: spawnfile, spawnargs: spawnargs.slice(1) });
