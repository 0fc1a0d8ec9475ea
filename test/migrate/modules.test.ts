import { test } from "uvu";
import * as assert from "uvu/assert";
import { apisMovedIn, bundle, inTestBuild, legacyProject, lines, migrate, once, placesIn, run } from "./support.js";

const sources = {
  "data.txt": "on disk",
  "src/whole.ts": lines(
    'import fs from "node:fs";',
    "interface FsLike {",
    '  readFileSync(path: string, encoding: "utf8"): string;',
    "  existsSync(path: string): boolean;",
    "  statSync?(path: string): { size: number };",
    "  label?: string;",
    "}",
    "export class Reader {",
    "  readonly #fs: FsLike;",
    "  constructor(options: { fs?: FsLike } = {}) {",
    "    this.#fs = options.fs ?? fs;",
    "  }",
    '  read = (path: string) => this.#fs.existsSync(path) && this.#fs.readFileSync(path, "utf8");',
    "}",
    "export const usual = (): FsLike => fs;",
    "export const options = (): { fs: FsLike } => ({ fs });",
    "export function has(path: string, given?: typeof fs) {",
    "  const disk = given ?? fs;",
    "  return disk.existsSync(path);",
    "}",
    'const keys = ["existsSync", "statSync"];',
    "export function complete(given: Record<string, any>) {",
    "  for (const key of keys) given[key] ??= (fs as Record<string, unknown>)[key];",
    "  return given;",
    "}",
  ),
  "src/unknown.ts": lines(
    'import fs from "node:fs";',
    'import os from "node:os";',
    "export const any = (key: string) => (fs as Record<string, unknown>)[key];",
    "export const all = (given?: Partial<typeof fs>) => given ?? fs;",
    "export const host = (given?: { hostname(): string }) => given ?? os;",
    "export const isReal = (given: unknown) => given === os;",
    "export const flags = (given?: typeof fs) => (given ?? fs).constants;",
    'const keys = ["existsSync"];',
    'keys.push("rmSync");',
    "export function some(found: unknown[]) {",
    "  for (const key of keys) found.push((fs as Record<string, unknown>)[key]);",
    "}",
  ),
  "src/lazy.ts": lines(
    "export async function read(path: string) {",
    '  const { readFileSync, constants } = await import("node:fs");',
    '  return readFileSync(path, "utf8") + constants.F_OK;',
    "}",
    "export async function exists(path: string) {",
    '  const fs = await import("node:fs");',
    "  return fs.existsSync(path);",
    "}",
    'export const size = async (path: string) => (await import("node:fs")).default.statSync(path).size;',
  ),
  "src/portable.ts": lines(
    "export async function exists(path: string) {",
    '  if (typeof process === "undefined") return false;',
    '  return (await import("node:fs")).existsSync(path);',
    "}",
    'export const later = () => import("node:fs").then((fs) => fs.existsSync("."));',
  ),
  "src/trivia.ts": lines(
    'export const isWindows = () => process.platform === "win32";',
    "export const log = (text: string) => console.log(new Date(), text);",
    "function main() { return Math.random(); }",
    "main();",
    "const kind = () => process.arch;",
    "export const describe = () => kind() + process.cwd();",
  ),
  "src/id.ts": lines(
    'import { randomUUID } from "node:crypto";',
    "export const ids = () => [randomUUID(), randomUUID()];",
  ),
  "src/id-browser.ts": lines("export const id = () => crypto.randomUUID();"),
  "src/spied.ts": lines(
    'import os, { tmpdir } from "node:os";',
    "export const folders = () => [tmpdir(), tmpdir(), os.tmpdir()];",
  ),
  "test/spied.test.js": 'vi.spyOn(os, "tmpdir");',
  "src/main.ts": lines(
    'import * as lazy from "./lazy.js";',
    'import { complete, has, options, Reader, usual } from "./whole.js";',
    "export const results = async (path: string) => [",
    "  new Reader().read(path), usual().existsSync(path), options().fs.statSync!(path).size, has(path),",
    "  complete({}).existsSync(path), await lazy.read(path), await lazy.exists(path), await lazy.size(path),",
    "];",
    'console.log(await results("data.txt"));',
  ),
};

const migrated = once(async () => {
  const project = legacyProject(sources, { noUnusedLocals: true });
  return { project, printed: await run(project, "src/main.ts", "original"), report: migrate(project, "src") };
});

test("a whole module, and one that is loaded on demand, are moved where their members are known", async () => {
  const { project, printed, report } = await migrated();
  assert.equal([placesIn(report.left, "src/whole.ts"), placesIn(report.left, "src/lazy.ts")], [[], []]);
  assert.equal(
    placesIn(report.notes, "src/lazy.ts").filter((one) => one.endsWith("PB6208")),
    ["2:39 PB6208", "6:14 PB6208", "9:46 PB6208"],
  );
  assert.is(placesIn(report.notes, "src/whole.ts").filter((one) => one.endsWith("PB6209")).length, 5);
  assert.is(await run(project, "src/main.ts", "production"), printed);
});

test("a stock fake then fits", async () => {
  await inTestBuild(
    (await migrated()).project,
    `import { fakeFs } from "policybind/fs/mock";
    import { results } from "../src/main.js";
    const disk = fakeFs({ "/a": "A" });
    assert.deepEqual(await results<typeof disk>("/a"), ["A", true, 1, true, true, "A0", true, 1]);`,
    "normal",
  );
});

test("a module stays if any member may be needed, if it is compared, or if the code may run without it", async () => {
  const { project, report } = await migrated();
  assert.equal(
    placesIn(report.left, "src/unknown.ts").map((one) => one.replace(/:\d+/, "")),
    [3, 4, 5, 7, 11].map((line) => `${line} PB6102`),
  );
  assert.equal(placesIn(report.left, "src/portable.ts"), ["3:10 PB6105", "5:28 PB6105"]);
  for (const file of ["src/unknown.ts", "src/portable.ts"] as const) assert.is(project.read(file), sources[file]);
});

test("a member's one spelling gives a browser's file no import, and hides no use from a test's spy", async () => {
  const { project, report } = await migrated();
  assert.not.match(await bundle(project, "src/id-browser.ts", "production"), "import");
  assert.equal(placesIn(report.left, "src/spied.ts"), ["2:51 PB6106"]);
});

test("trivia, and what no test can name, are moved, but are templates only below one for their policy", async () => {
  const { report } = await migrated();
  assert.equal(apisMovedIn(report, "src/trivia.ts"), [
    "process.platform",
    "new Date()",
    "Math.random",
    "process.arch",
    "process.cwd",
  ]);
  const templates = report.templates.filter(({ file }) => file === "src/trivia.ts");
  assert.equal(
    templates.map(({ name }) => name),
    ["kind", "describe"],
  );
});

test("a file whose imports a test replaces is left, unless it is named", () => {
  const source = 'import { homedir } from "node:os";\nexport const home = () => homedir();\n';
  const project = legacyProject({
    "src/home.ts": source,
    "test/home.test.js": 'await esmock("../src/home.js", { "node:os": { homedir: () => "/" } });',
  });
  assert.match(migrate(project, "src").skipped[0].message, "a test replaces its imports");
  assert.is(project.read("src/home.ts"), source);
  assert.is(migrate(project, "src/home.ts").moved.length, 1);
});

test.run();
