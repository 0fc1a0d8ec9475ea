// The starting of programs and threads.
import { builtIn } from "./node.js";
import { guardClass, install } from "./switch.js";

export function sealChildren(): void {
  const children = builtIn("node:child_process");
  const effect = "start a program";
  for (const member of ["spawn", "spawnSync", "exec", "execSync", "execFile", "execFileSync", "fork"])
    install(children, member, { policy: "Process", name: `child_process.${member}`, member, effect });
  install(children.ChildProcess.prototype, "spawn", { policy: "Process", name: "ChildProcess.spawn", effect });
}

export function sealWorkers(): void {
  const effect = "start a thread that no binding reaches";
  guardClass(builtIn("node:worker_threads"), "Worker", { policy: "Process", name: "new Worker", effect });
}
