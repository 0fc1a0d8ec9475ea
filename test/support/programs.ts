import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";

/** Programs outlast a run, since several suites need the same ones. */
const store = join(tmpdir(), "policybind-programs");

export const nodeMajors = [20, 22, 24, 26];

/** Fills a folder in one step, so that suites which run side by side never see half of it. */
export function installedOnce(name: string, fill: (folder: string) => void): string {
  const folder = join(store, name);
  if (existsSync(folder)) return folder;
  const partial = `${folder}.${process.pid}`;
  mkdirSync(store, { recursive: true });
  try {
    fill(partial);
    if (!existsSync(folder)) renameSync(partial, folder);
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
  return folder;
}

export function fromConda(name: string, ...args: string[]): string {
  return installedOnce(name, (folder) =>
    execFileSync("micromamba", ["create", "--yes", "--quiet", "-c", "conda-forge", "-p", folder, ...args]),
  );
}

/** Node of that major version: the one in `NODE_22` or the like, this one, or else conda-forge's. */
export function nodeOf(major: number): string {
  const named = process.env[`NODE_${major}`];
  if (named) return named;
  if (process.versions.node.startsWith(`${major}.`)) return process.execPath;
  return join(fromConda(`node-${major}`, `nodejs=${major}`), "bin/node");
}

/** Environment variables under which `node`, also in a script or a shebang, is that version. */
export function withNode(major: number): { PATH: string } {
  return { PATH: dirname(nodeOf(major)) + delimiter + process.env.PATH };
}

/** A program from its makers' own npm package. */
export function programOf(name: "bun" | "deno" | "pnpm"): string {
  const folder = installedOnce(name, (prefix) =>
    execFileSync("npm", ["install", "--prefix", prefix, "--no-audit", "--no-fund", name], { stdio: "pipe" }),
  );
  return join(folder, "node_modules/.bin", name);
}
