import { spawn } from "node:child_process";
import { once } from "node:events";
import { watchMemory } from "./memory.js";

export function startNode(project, args) {
  const temporary = project.path(".tmp");
  const env = { ...process.env, TMPDIR: temporary, TEMP: temporary, TMP: temporary, NO_COLOR: "1" };
  // policybind starts esbuild with this, so every tool gets it.
  env.GOGC = "300";
  // Node's own variables change how long every process takes to start.
  for (const name of Object.keys(env)) if (/^(?:NODE_|POLICYBIND_|FORCE_COLOR$)/.test(name)) delete env[name];
  return spawn(process.execPath, args, { cwd: project.folder, env, stdio: ["ignore", "pipe", "pipe"] });
}

/** Runs Node in a project, to its end. It throws if the process fails. */
export async function runNode(project, args, { withMemory = false } = {}) {
  const started = performance.now();
  const child = startNode(project, args);
  const peak = withMemory ? watchMemory(child.pid) : undefined;
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding("utf8").on("data", (text) => (output += text));
  const [status, signal] = await once(child, "close");
  const seconds = (performance.now() - started) / 1000;
  const megabytes = peak?.();
  if (status !== 0) throw new Error(`node ${args.join(" ")} ended with ${signal ?? status}:\n${output}`);
  return { seconds, megabytes, output };
}
