// `policybind migrate --write` on 20,000 lines, against `tsc --noEmit` on the same lines.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

const root = join(import.meta.dirname, "..");
const moduleCount = 200;
const linesPerModule = 100;
/** One module in this many uses the system. The others reach it through their imports. */
const systemShare = 4;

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
const usesInSystemPart = 6;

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

function generate(folder) {
  const plugins = [{ transform: "policybind/transform", transformProgram: true }];
  const compilerOptions = { target: "es2022", module: "nodenext", types: ["node"], strict: true, skipLibCheck: true };
  const files = {
    "package.json": JSON.stringify({ name: "legacy", type: "module" }),
    "tsconfig.json": JSON.stringify({ compilerOptions: { ...compilerOptions, plugins }, include: ["src", "bindings"] }),
    ...Object.fromEntries(Array.from({ length: moduleCount }, (_, n) => [`src/module${n}.ts`, moduleText(n)])),
  };
  rmSync(join(folder, "bindings"), { recursive: true, force: true });
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text);
  }
}

function time(folder, ...args) {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  if (status !== 0) throw new Error(`${args.join(" ")} failed:\n${stdout}${stderr}`);
  return { milliseconds: performance.now() - started, stdout };
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(values.length - 1) >> 1] + sorted[values.length >> 1]) / 2;
}

/** The medians in milliseconds, and their ratio, for which the target is at most 3. */
export async function measure({ runs = 5 } = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "policybind-bench-")));
  const times = { tsc: [], migrate: [] };
  try {
    mkdirSync(join(folder, "node_modules/@types"), { recursive: true });
    symlinkSync(root, join(folder, "node_modules/policybind"), "junction");
    symlinkSync(join(root, "node_modules/@types/node"), join(folder, "node_modules/@types/node"), "junction");
    for (let run = 0; run < runs; run++) {
      generate(folder);
      const checked = time(folder, join(root, "node_modules/typescript/bin/tsc"), "--noEmit", "--listFiles");
      if (checked.stdout.match(/\/src\/module\d+\.ts/g).length !== moduleCount) throw new Error("tsc missed modules");
      const migrated = time(folder, join(root, "dist/esm/src/cli/main.js"), "migrate", "src", "--write", "--json");
      const { written, moved, templates } = JSON.parse(migrated.stdout);
      const systemModules = moduleCount / systemShare;
      const isDone =
        written &&
        moved.length === systemModules * usesInSystemPart &&
        templates.length === moduleCount + systemModules;
      if (!isDone) throw new Error(`migrate moved ${moved.length} uses, and made ${templates.length} templates`);
      times.tsc.push(checked.milliseconds);
      times.migrate.push(migrated.milliseconds);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  const [tsc, migrate] = [median(times.tsc), median(times.migrate)];
  return { lines: moduleCount * linesPerModule, runs, tsc, migrate, ratio: migrate / tsc };
}

if (process.argv[1] && realpathSync(process.argv[1]) === import.meta.filename) {
  const { lines, runs, tsc, migrate, ratio } = await measure({ runs: Number(process.argv[2] ?? 5) });
  console.log(`${lines} lines, median of ${runs}: tsc --noEmit ${tsc.toFixed(0)} ms, migrate ${migrate.toFixed(0)} ms`);
  console.log(`ratio ${ratio.toFixed(2)} (target: at most 3)`);
}
