import { directoryError, type Parent } from "../parent.js";
import type { Outcome } from "../scripts.js";
import { unsupported } from "./words.js";

/** What a shell keeps from one command to the next. */
export interface State {
  cwd: string;
  /** What programs inherit. */
  readonly env: NodeJS.ProcessEnv;
  /** The variables that are not exported. */
  readonly locals: NodeJS.ProcessEnv;
  status: number;
  hasExited: boolean;
}

export function assign(state: State, assignment: string, isExported = false): void {
  const [name = "", value = state.env[name] ?? state.locals[name]] = assignment.split(/=(.*)/s);
  if (value !== undefined) (isExported || name in state.env ? state.env : state.locals)[name] = value;
}

/** The commands that a shell has of its own. A script of the same name comes first. */
export const builtins = new Map<string, (args: readonly string[], state: State, parent: Parent) => Outcome>([
  [":", () => ({})],
  ["true", () => ({})],
  ["false", () => ({ status: 1 })],
  ["pwd", (_, { cwd }) => ({ stdout: `${cwd}\n` })],
  ["export", (args, state) => (args.forEach((assignment) => assign(state, assignment, true)), {})],
  [
    "echo",
    (args) => {
      // Shells differ here.
      if (/^-[eE]/.test(args[0] ?? "") || args.some((arg) => arg.includes("\\"))) throw unsupported("echo's escapes");
      return { stdout: args[0] === "-n" ? args.slice(1).join(" ") : `${args.join(" ")}\n` };
    },
  ],
  [
    "exit",
    ([status], state) => {
      state.hasExited = true;
      return { status: status === undefined ? state.status : /^\d+$/.test(status) ? Number(status) & 255 : 2 };
    },
  ],
  [
    "cd",
    ([given], state, { fs, resolve }) => {
      const folder = given ?? state.env.HOME ?? ".";
      if (folder.startsWith("-")) throw unsupported(`"cd ${folder}"`);
      const path = resolve(state.cwd, folder);
      if (directoryError(fs, path)) return { status: 2, stderr: `/bin/sh: 1: cd: can't cd to ${folder}\n` };
      state.cwd = path;
      return {};
    },
  ],
]);
