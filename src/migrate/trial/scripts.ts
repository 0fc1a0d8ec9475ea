import { spawn, spawnSync } from "node:child_process";
import { stripVTControlCharacters } from "node:util";
import { findUp } from "../../source/find-up.js";

export interface ScriptRun {
  readonly ok: boolean;
  readonly output: string;
}

/** Runs a script of package.json to its end. `signal` ends it, with all that it has started. */
export function runScript(name: "build" | "test", folder: string, signal?: AbortSignal): Promise<ScriptRun> {
  if (signal?.aborted) return Promise.resolve({ ok: false, output: "" });
  const isWindows = process.platform === "win32";
  // npm runs any package manager's scripts, as long as there is a node_modules.
  const child = spawn(`${findUp(".pnp.cjs", folder) ? "yarn" : "npm"} run ${name}`, {
    cwd: folder,
    // With CI set, runners do not watch.
    env: { ...process.env, CI: "1", NO_COLOR: "1", FORCE_COLOR: undefined, npm_config_update_notifier: "false" },
    shell: true,
    detached: !isWindows,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const stop = (): void => {
    if (isWindows) return void spawnSync("taskkill", ["/pid", String(child.pid), "/t", "/f"]);
    try {
      process.kill(-child.pid!, "SIGKILL");
    } catch {
      // It has ended by itself.
    }
  };
  signal?.addEventListener("abort", stop);
  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding("utf8").on("data", (text: string) => (output += text));
  return new Promise<ScriptRun>((resolve) => {
    child.on("error", ({ message }) => resolve({ ok: false, output: message }));
    child.on("close", (status) => resolve({ ok: status === 0, output: stripVTControlCharacters(output) }));
  }).finally(() => signal?.removeEventListener("abort", stop));
}

/** The totals of node:test and tape, Vitest and Jest, Mocha, AVA, uvu, Bun, Deno, and Jasmine. */
const totals = [
  /^[#ℹ] pass +(\d+)$/gm,
  /^ *Tests:? .*?(\d+) passed/gm,
  /^ *(\d+) passing\b/gm,
  /^ *(\d+) tests? passed$/gm,
  /^ *Passed: +(\d+)$/gm,
  /^ *(\d+) pass$/gm,
  /^(?:ok|FAILED) \| (\d+) passed/gm,
  /^(\d+) specs?, 0 failures/gm,
];

/** How many tests passed. Nothing if the output does not say. */
export function passedIn(output: string): number | undefined {
  const text = output.replaceAll("\r\n", "\n");
  const counts = totals.flatMap((total) => [...text.matchAll(total)].map(([, count]) => Number(count)));
  return counts.length === 0 ? undefined : counts.reduce((sum, count) => sum + count);
}
