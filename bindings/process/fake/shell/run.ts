import { readableOf } from "../pipes.js";
import type { Parent } from "../parent.js";
import { checkedOutcome, findKey, isPromise, playOf, type Outcome, type Play, type Run } from "../scripts.js";
import { statusOf } from "../signals.js";
import { assign, builtins, type State } from "./builtins.js";
import type { Command, Pipeline } from "./parse.js";
import { redirect, type Descriptors } from "./redirect.js";
import { expand, expandOne, type Place } from "./words.js";

/** Yields what each script gives, a promise or not, so that the synchronous calls and the others share it. */
type Steps<Result> = Generator<ReturnType<Play>, Result, Outcome | void>;

export const notFound = (command: string): Outcome => ({ status: 127, stderr: `/bin/sh: 1: ${command}: not found\n` });

export const placeOf = ({ cwd, env, locals, status }: State, { fs, resolve }: Parent): Place => ({
  variables: { PWD: cwd, ...locals, ...env, "?": `${status}` },
  fs,
  resolve: (path) => resolve(cwd, path),
});

export const stateOf = (cwd: string, env: NodeJS.ProcessEnv): State => ({
  cwd,
  env: { ...env },
  locals: {},
  status: 0,
  hasExited: false,
});

class Shell {
  constructor(
    private readonly parent: Parent,
    private readonly run: Run,
  ) {}

  *line(pipelines: readonly Pipeline[]): Steps<Outcome> {
    const state = stateOf(this.run.cwd, this.run.env);
    for (const { after, commands } of pipelines) {
      if (state.hasExited || this.run.killed.aborted) break;
      if (after === ";" || (after === "&&") === (state.status === 0))
        state.status = yield* this.#pipeline(commands, state);
    }
    return { status: state.status };
  }

  /** Each command ends before the next starts. */
  *#pipeline(commands: readonly Command[], state: State): Steps<number> {
    const { print } = this.run;
    const own: Descriptors = { input: undefined, stdout: print, stderr: (data) => print(data, "stderr") };
    if (commands.length === 1) return yield* this.#command(commands[0]!, state, own);
    let [input, status] = [own.input, 0];
    for (const command of commands) {
      const chunks: Buffer[] = [];
      const stdout =
        command === commands.at(-1) ? print : (data: string | Uint8Array) => chunks.push(Buffer.from(data));
      const copy = { ...state, env: { ...state.env }, locals: { ...state.locals } };
      status = yield* this.#command(command, copy, { ...own, input, stdout });
      input = Buffer.concat(chunks);
    }
    return status;
  }

  *#command({ assignments, words, redirections }: Command, state: State, given: Descriptors): Steps<number> {
    const place = placeOf(state, this.parent);
    const line = words.flatMap((word) =>
      words[0] === "export" ? expandOne(word, place.variables) : expand(word, place),
    );
    let descriptors = given;
    for (const redirection of redirections) {
      try {
        descriptors = redirect(descriptors, redirection, place, this.parent);
      } catch (error) {
        if (!(error as NodeJS.ErrnoException).syscall) throw error;
        descriptors.stderr(`/bin/sh: 1: cannot ${redirection.fd ? "create" : "open"} ${redirection.target}\n`);
        return 2;
      }
    }
    const own = line.length === 0 ? state : { ...state, env: { ...state.env } };
    for (const assignment of assignments)
      assign(own, expandOne(assignment, placeOf(own, this.parent).variables), own !== state);
    if (line.length === 0) return 0;

    const outcome = yield* this.#program(line, state, own.env, descriptors);
    if (outcome.stdout) descriptors.stdout(outcome.stdout);
    if (outcome.stderr) descriptors.stderr(outcome.stderr);
    return outcome.signal ? statusOf(outcome.signal) : (outcome.status ?? 0);
  }

  *#program(line: string[], state: State, env: NodeJS.ProcessEnv, descriptors: Descriptors): Steps<Outcome> {
    const [command = "", ...args] = line;
    const key = findKey(this.parent.commands, line);
    const builtin = builtins.get(command);
    // Only the shell itself can do these.
    if (builtin && (key === undefined || /^(cd|exit|export)$/.test(command))) return builtin(args, state, this.parent);
    const spawned = { command, args, cwd: state.cwd, env };
    this.parent.spawned.push(spawned);
    const play = key === undefined ? "ENOENT" : playOf(this.parent.commands[key]!);
    if (play === "ENOENT") return notFound(command);
    if (typeof play === "string") return { status: 126, stderr: `/bin/sh: 1: ${command}: Permission denied\n` };

    const { input } = descriptors;
    const print: Run["print"] = (data, stream = "stdout") => descriptors[stream](data);
    const reading = input && {
      stdin: readableOf(input),
      withInput: (respond: (text: string) => Outcome) => respond(input.toString()),
    };
    return checkedOutcome(yield play({ ...this.run, ...spawned, ...reading, print }), spawned);
  }
}

function drive(steps: Steps<Outcome>, given?: Outcome | void): Outcome | Promise<Outcome> {
  for (;;) {
    const { done, value } = steps.next(given);
    if (done) return value;
    if (isPromise(value)) return value.then((outcome) => drive(steps, outcome));
    given = value;
  }
}

/** Plays a command line, each program by its own script. */
export const shellPlay =
  (parent: Parent, pipelines: readonly Pipeline[]): Play =>
  (run) =>
    drive(new Shell(parent, run).line(pipelines));
