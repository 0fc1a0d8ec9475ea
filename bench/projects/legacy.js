// Code that was never written for testing, in modules of 100 lines.
import { range, tsconfig } from "../support/project.js";

export const linesPerModule = 100;
/** One module in this many uses the system. The others reach it through their imports. */
export const systemShare = 4;

const systemPart = (n) => `import { existsSync, readFileSync } from "node:fs";

export function load${n}(path: string): { text: string; at: number } {
  const text = existsSync(path) ? readFileSync(path, "utf8") : (process.env.FALLBACK ?? "");
  return { text, at: Date.now() };
}

export class Retry${n} {
  attempts = 0;
  schedule(run: () => void): void {
    setTimeout(run, 2 ** this.attempts++ * Math.random());
  }
}
`;
export const usesInSystemPart = 6;

const callerPart = (n) => `import { load${n - 1} } from "./module${n - 1}.js";

export function load${n}(path: string): { text: string; at: number } {
  const { text, at } = load${n - 1}(path);
  return { text: text.trim(), at };
}
`;

const plainPart = (name) => `
export interface Row${name} {
  readonly id: number;
  readonly tags: readonly string[];
}

export function group${name}(rows: readonly Row${name}[]): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  for (const { id, tags } of rows.filter((row) => row.id > 0)) {
    for (const tag of tags) groups.set(tag, [...(groups.get(tag) ?? []), id]);
  }
  return groups;
}
`;

function moduleText(n) {
  const lineCount = (text) => text.split("\n").length - 1;
  let text = n % systemShare === 0 ? systemPart(n) : callerPart(n);
  for (let part = 0; lineCount(text + plainPart("")) <= linesPerModule; part++) text += plainPart(`${n}x${part}`);
  for (let line = lineCount(text); line < linesPerModule; line++) text += `export const limit${line} = ${line};\n`;
  return text;
}

export const legacy = (modules) => ({
  "tsconfig.json": tsconfig({}),
  ...Object.fromEntries(range(modules).map((n) => [`src/module${n}.ts`, moduleText(n)])),
});
