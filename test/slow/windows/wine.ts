import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { fromConda } from "../../support/programs.js";
import { Project, succeeds, type Run } from "../../support/project.js";
import { forwardingLibrary } from "./forwarder.js";

const machine = new Project();
const env = { WINEPREFIX: machine.path("prefix"), WINEDEBUG: "-all", WINEDLLOVERRIDES: "mscoree,mshtml=" };
const onWindows = (path: string) => `Z:${path.replaceAll("/", "\\")}`;
const nodeFolder = onWindows(fromConda("node-windows", "--platform", "win-64", "--no-deps", "nodejs=20"));

/** Wine's own services inherit what a command has open, so a pipe would stay open for as long as they run. */
function wine(cwd: string, ...args: string[]): number | null {
  return spawnSync("wine", args, { cwd, env: { ...process.env, ...env }, stdio: "ignore", timeout: 600_000 }).status;
}

export function startWindows(): void {
  succeeds(machine.run("wine", ["--version"], env));
  wine(machine.folder, "winecfg", "-v", "win10");
  // esbuild needs this of Windows 10, and Wine 8 lacks it.
  const library = forwardingLibrary("ProcessPrng", "advapi32.SystemFunction036");
  writeFileSync(join(env.WINEPREFIX, "drive_c/windows/system32/bcryptprimitives.dll"), library);
}

export const stopWindows = (): void => void machine.run("wineserver", ["--kill"], env);

/** Runs a line of cmd.exe in the project, with Node for Windows on the path. Node cannot write to a Unix pipe there. */
export function cmd(project: Project, line: string): Run {
  const output = onWindows(machine.path("output.txt"));
  machine.write({
    "run.cmd": `@set PATH=${nodeFolder};%PATH%\r\n@${line} > ${output} 2>&1 < NUL\r\n@exit %ERRORLEVEL%\r\n`,
  });
  const status = wine(project.folder, "cmd", "/c", onWindows(machine.path("run.cmd")));
  const text = stripVTControlCharacters(machine.read("output.txt"));
  return { status, stdout: text, output: text };
}
