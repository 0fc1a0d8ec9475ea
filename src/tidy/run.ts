import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { orNothing } from "../source/files.js";
import { findUp } from "../source/find-up.js";
import { folderOf } from "../source/paths.js";

const manifestAt = (path: string): Record<string, unknown> =>
  orNothing(() => JSON.parse(readFileSync(path, "utf8")) as Record<string, unknown> | null) ?? {};

/** The script of a tool that the project, or a workspace around it, asks for and has installed. */
export function scriptOf(name: string, folder: string): string | undefined {
  const own = findUp("package.json", folder);
  if (own === undefined) return undefined;
  const { devDependencies, dependencies, scripts } = manifestAt(own);
  const isDeclared = name in { ...(devDependencies as object), ...(dependencies as object) };
  if (
    !isDeclared &&
    !JSON.stringify(scripts ?? "")
      .split(/[\s"]/)
      .includes(name)
  ) {
    const parent = folderOf(folderOf(own));
    return parent === folderOf(own) ? undefined : scriptOf(name, parent);
  }
  const installed = findUp(`node_modules/${name}/package.json`, folderOf(own));
  const bin = installed && (manifestAt(installed).bin as string | Record<string, string> | undefined);
  return bin && `${folderOf(installed)}/${typeof bin === "string" ? bin : Object.values(bin)[0]}`;
}

export interface Outcome {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export function runNode(args: readonly string[], cwd: string): Promise<Outcome> {
  const env = { ...process.env, NO_COLOR: "1", FORCE_COLOR: undefined };
  const child = spawn(process.execPath, args, { cwd, env, stdio: ["ignore", "pipe", "pipe"] });
  let [stdout, stderr] = ["", ""];
  child.stdout.setEncoding("utf8").on("data", (text: string) => (stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text: string) => (stderr += text));
  return new Promise((resolve) => {
    child.on("error", ({ message }) => resolve({ status: null, stdout, stderr: message }));
    child.on("close", (status) => resolve({ status, stdout, stderr }));
  });
}
