import { fileURLToPath } from "node:url";
import { invalidType } from "../../support/errors.js";
import { findScript, wordsOf, type Outcome, type Parent, type Script, type Spawned } from "./scripts.js";

interface Surroundings {
  readonly env: NodeJS.ProcessEnv;
  readonly pid: number;
  readonly resolve: (path: string) => string;
}

/** Finds the script for each program that is started, and notes the start in `log`. */
export function launcher(
  scripts: Readonly<Record<string, Script>>,
  { env, pid, resolve }: Surroundings,
  log: Spawned[],
): Parent["launch"] {
  return (file, given, options) => {
    if (typeof file !== "string") throw invalidType("file", "of type string", file);
    const words = options.shell ? wordsOf([file, ...given].join(" ")) : [file, ...given];
    const [command = "", ...args] = words;
    const cwd = resolve(typeof options.cwd === "object" ? fileURLToPath(options.cwd) : (options.cwd ?? "."));
    const spawned = { command, args, cwd, env: { ...(options.env ?? env) } };
    log.push(spawned);

    // A shell starts even when the program does not, and reports that itself.
    const missing: Outcome = options.shell
      ? { status: 127, stderr: `/bin/sh: 1: ${command}: not found\n` }
      : { error: "ENOENT" };
    const found = findScript(scripts, words) ?? missing;
    const script = typeof found === "string" ? { stdout: found } : found;
    const started = { spawned, pid: pid + log.length, errorCode: "" };
    if (typeof script === "function") return { ...started, play: script };
    return script.error ? { ...started, play: undefined, errorCode: script.error } : { ...started, play: () => script };
  };
}
