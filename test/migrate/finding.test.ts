import { test } from "uvu";
import * as assert from "uvu/assert";
import { withoutNames } from "./same-code.js";
import { apisMovedIn, bundle, inTestBuild, legacyProject, lines, migrate, once, placesIn, run } from "./support.js";

const sources = {
  "data.txt": "on disk",
  "src/styles.ts": lines(
    'import fs, { existsSync as exists, constants } from "node:fs";',
    'import * as os from "node:os";',
    'import { stat } from "node:fs/promises";',
    'import { randomUUID, createHash } from "node:crypto";',
    'import { setTimeout as sleep } from "node:timers/promises";',
    'import { join } from "node:path";',
    "export type Stats = typeof fs.Stats;",
    "export const size = async (stats?: fs.Stats) => (stats ?? (await stat(join('data.txt')))).size + constants.F_OK;",
    'export const read = () => (exists("data.txt") ? fs.promises.readFile("data.txt", "utf8") : undefined);',
    'export const readBack = (done: (text: string) => void) => fs["readFile"]("data.txt", "utf8", (_, text) => done(text));',
    'export const id = () => createHash("md5").update(randomUUID()).digest("hex");',
    "export const where = () => os.tmpdir();",
    'export const pause = () => sleep(1, "slept");',
    "export const download = async (url: string) => (await globalThis.fetch(url)).text();",
    "export const today = () => [new Date().getTime(), new Date(0).getTime(), Date.parse('1970-01-02')];",
    "export const elapsed = () => performance.now();",
    "export const roll = () => Math.floor(Math.random() * 6);",
    'export const onSignal = (run: () => void) => void process.once("SIGUSR2", run);',
  ),
  "src/names.ts": lines(
    'import { readFileSync } from "node:fs";',
    "export const shadowed = (fetch: () => number, Date: { now(): number }) => fetch() + Date.now();",
    "export function first<T>(items: T[], policy = 0) {",
    "  return [items[policy], Date.now() - Date.now()] as const;",
    "}",
    "export const tools = () => ({ readFileSync });",
    "export function stamp(at = Date.now()) {",
    "  return at;",
    "}",
  ),
  "src/env.ts": lines(
    "export function configure(): object {",
    '  process.env.ADDED = "1";',
    '  process.env["GONE"] = "1";',
    "  delete process.env.GONE;",
    "  process.exitCode = 0;",
    "  const { ADDED, GONE } = { ...process.env };",
    "  return { ADDED, GONE };",
    "}",
    "export const home = (): string => (process.env.NO_SUCH ? process.env.NO_SUCH : 'none');",
    "export function need(value: string | undefined): string {",
    "  if (value === undefined) process.exit(3);",
    "  return value;",
    "}",
    "export function soon(run: () => void): string {",
    '  if (typeof setImmediate === "function") return setImmediate(run), "immediate";',
    '  return setTimeout(run), "timeout";',
    "}",
    'export const isWindows = process.platform === "win32";',
  ),
  "src/fs.ts": lines(
    'import fs from "node:fs";',
    'export { statSync } from "node:fs";',
    "const list = (path: string) => fs.readdirSync(path);",
    "export const wrappers = { list };",
  ),
  "src/user.ts": lines(
    'import { statSync, wrappers } from "./fs.js";',
    "const { list } = wrappers;",
    "export const describe = (path: string) => (statSync(path).isDirectory() ? list(path).length > 0 : 'file');",
  ),
  "src/destructured.ts": lines(
    "const { now } = Date;",
    "const { floor, random } = Math;",
    "const { setInterval: original } = globalThis;",
    "export const age = (since: number) => now() - since + floor(random());",
    "export function local() {",
    "  const { cwd, nextTick } = process;",
    "  return [typeof nextTick, typeof original, cwd().length > 0];",
    "}",
  ),
  "src/left.ts": lines(
    'import * as fs from "node:fs";',
    'import { Socket } from "node:net";',
    "export const whole = () => Object.keys(fs);",
    "export const patch = () => (Date.now = () => 0);",
    'export const lazy = async () => (await import(/* webpackIgnore: true */ "node:os")).hostname();',
    "export class Line extends Socket {}",
    "export const maybe = () => globalThis.process?.pid;",
    "export const untyped = () => (process as any).browser;",
  ),
  "src/services.ts": lines(
    'import { execSync } from "node:child_process";',
    'import { lookup } from "node:dns/promises";',
    'import http from "node:http";',
    'import https from "node:https";',
    'import { connect } from "node:net";',
    'import { EOL, platform, userInfo } from "node:os";',
    "export const header = platform() + EOL;",
    "export const user = () => userInfo().username;",
    "export const branch = () => String(execSync('git branch'));",
    "export const dial = async (host: string) => connect(7, (await lookup(host)).address);",
    "export const get = (url: string) => (url.startsWith('https') ? https.get(url) : http.get(url));",
    "export { execSync };",
  ),
  "src/old.test.ts": "export const now = Date.now();",
  "src/old.js": "export const now = Date.now();",
  "src/broken.ts": "export const now = (Date.now();",
  "src/latin.ts": Buffer.from("// caf\xe9\nexport const now = () => Date.now();", "latin1"),
  "src/main.ts": lines(
    'import * as styles from "./styles.js";',
    'import * as names from "./names.js";',
    'import * as env from "./env.js";',
    'import { describe } from "./user.js";',
    'Reflect.deleteProperty(globalThis, "setImmediate");',
    "styles.onSignal(() => {});",
    "styles.readBack(console.log);",
    "const results = [",
    "  await styles.size(), await styles.read(), styles.id().length, styles.where(), await styles.pause(),",
    '  await styles.download("data:,hello"), styles.today().slice(1), styles.elapsed() > 0, styles.roll() < 6,',
    "  names.shadowed(() => 1, { now: () => 2 }), names.first(['a'])[0], names.stamp(5), names.stamp() > 0,",
    "  names.tools().readFileSync('data.txt', 'utf8'), env.configure(), env.home(), env.need('x'), env.soon(() => {}),",
    "  env.isWindows, describe('src'), describe('data.txt'),",
    "];",
    "console.log(JSON.stringify(results));",
  ),
};

const migrated = once(async () => {
  const project = legacyProject(sources, { noUnusedLocals: true, verbatimModuleSyntax: true });
  const printed = await run(project, "src/main.ts", "original");
  const code = await bundle(project, "src/main.ts", "original", { minify: true });
  const forMocks = project.read("tsconfig.test.json");
  const report = migrate(project, "src");
  // The project has a test, so migrate has selected the real APIs.
  project.write({ "tsconfig.test.json": forMocks });
  return { project, printed, code, report };
});
const sorted = (text: string) => text.split("\n").sort();

test("finds APIs in every import style, and leaves pure things and types", async () => {
  const { report, project } = await migrated();
  assert.equal(apisMovedIn(report, "src/styles.ts"), [
    ...["fs/promises.stat", "fs.existsSync", "fs/promises.readFile", "fs.readFile", "crypto.randomUUID", "os.tmpdir"],
    ...["timers/promises.setTimeout", "fetch", "new Date()", "performance.now", "Math.random", "process.once"],
  ]);
  assert.match(project.read("src/styles.ts"), 'import fs, { constants } from "node:fs";');
  assert.match(project.read("src/styles.ts"), "export type Stats = typeof fs.Stats;");
});

test("the production bundle is the original's code", async () => {
  const { project, code } = await migrated();
  assert.fixture(
    withoutNames(await bundle(project, "src/main.ts", "production", { minify: true })),
    withoutNames(code),
  );
});

test("it prints the same in production and in a test build with the normal bindings, where there is no setImmediate", async () => {
  const { project, printed } = await migrated();
  assert.match(printed, '{"ADDED":"1"},"none","x","timeout"');
  assert.equal(sorted(await run(project, "src/main.ts", "production")), sorted(printed));
  assert.equal(sorted(await run(project, "src/main.ts", "normal")), sorted(printed));
});

test("a test's binding reaches each style of use", async () => {
  await inTestBuild(
    (await migrated()).project,
    `import { fakeClock } from "policybind/clock/mock";
    import { fakeFetch } from "policybind/fetch/mock";
    import { fakeFs } from "policybind/fs/mock";
    import { mockClock } from "../bindings/clock/mock.js";
    import { mockFs } from "../bindings/fs/mock.js";
    import * as styles from "../src/styles.js";
    const fs = mockFs(fakeFs({ "/data.txt": "in memory" }, { cwd: "/" }));
    assert.equal(await styles.read<typeof fs>(), "in memory");
    assert.equal(await styles.size<typeof fs>(), 9);
    assert.equal(await new Promise((done) => styles.readBack<typeof fs>(done)), "in memory");
    const fake = fakeClock({ now: 77 });
    const clock = mockClock(fake);
    assert.deepEqual(styles.today<typeof clock>(), [77, 0, 86_400_000]);
    const paused = styles.pause<typeof fake>();
    await fake.advance(1);
    assert.deepEqual([await paused, styles.elapsed<typeof clock>()], ["slept", 1]);
    const web = fakeFetch({ "GET https://example.test/": "page" });
    assert.equal(await styles.download<typeof web>("https://example.test/"), "page");
    assert.throws(() => styles.where(), /tmpdir/);`,
  );
});

test("members that want one name get two, and a mock is strict where there is no stock fake", async () => {
  const { project, report } = await migrated();
  assert.equal(
    report.moved.filter(({ file }) => file === "src/services.ts").map(({ policy, member }) => `${policy}.${member}`),
    [
      "Os.osPlatform",
      "Os.EOL",
      "Os.userInfo",
      "ChildProcess.execSync",
      "Net.connect",
      "Dns.lookup",
      "Http.httpsGet",
      "Http.get",
    ],
  );
  assert.equal(placesIn(report.notes, "src/services.ts"), ["12:1 PB6204"]);
  await inTestBuild(
    project,
    `import { fakeProcess } from "policybind/process/mock";
    import { mockChildProcess } from "../bindings/child-process/mock.js";
    import { branch, header, user } from "../src/services.js";
    const children = mockChildProcess(fakeProcess({ commands: { "git branch": { stdout: "trunk" } } }));
    assert.deepEqual([header, branch<typeof children>()], ["linux\\n", "trunk"]);
    assert.throws(user, /userInfo/);`,
  );
  assert.match(project.read("bindings/net/mock.ts"), "connect: fake.connect");
  assert.match(project.read("bindings/dns/mock.ts"), "lookup: fake.dnsPromises.lookup");
});

test("a shadowed global, an existing T, a shorthand property and a default parameter", async () => {
  const { project, report } = await migrated();
  assert.equal(apisMovedIn(report, "src/names.ts"), ["Date.now", "Date.now", "fs.readFileSync", "Date.now"]);
  assert.match(project.read("src/names.ts"), "first<T, P extends Clock = Clock>(items: T[], policy = 0)");
  await inTestBuild(
    project,
    `import { first, stamp, tools } from "../src/names.js";
    let time = 10;
    const fake = { now: () => time--, readFileSync: () => "fake" };
    assert.equal(stamp<typeof fake>(), 10);
    assert.deepEqual(first<string, typeof fake>(["a"]), ["a", 1]);
    assert.equal(tools<typeof fake>().readFileSync("x"), "fake");`,
  );
});

test("process.env is assigned, deleted from and spread in the fake, and a module that reads process.platform loads", async () => {
  await inTestBuild(
    (await migrated()).project,
    `import { fakeProcess } from "policybind/process/mock";
    import { configure, isWindows, need } from "../src/env.js";
    const fake = fakeProcess({ env: { GONE: "soon" } });
    assert.deepEqual(configure<typeof fake>(), { ADDED: "1", GONE: undefined });
    assert.deepEqual([{ ...fake.env }, fake.exitCode, process.env.ADDED], [{ ADDED: "1" }, 0, undefined]);
    assert.throws(() => need<typeof fake>(undefined), { name: "ProcessExit" });
    assert.equal(isWindows, false);`,
  );
});

test("a binding passes through a local module's re-exports and its object of wrappers", async () => {
  const { project, report } = await migrated();
  assert.equal(placesIn(report.notes, "src/fs.ts"), ["2:1 PB6204"]);
  await inTestBuild(
    project,
    `import { fakeFs } from "policybind/fs/mock";
    import { describe } from "../src/user.js";
    const fs = fakeFs({ "/full/a": "", "/empty": null });
    assert.deepEqual(["/full", "/empty", "/full/a"].map((path) => describe<typeof fs>(path)), [true, false, "file"]);`,
  );
});

test("destructured members are moved, and a global that is kept aside stays kept", async () => {
  const { project, report } = await migrated();
  const text = project.read("src/destructured.ts");
  assert.match(text, "const { floor } = Math;\nconst { setInterval: original } = ");
  assert.match(text, "const { nextTick } = process, { cwd } = ");
  // left.ts assigns Date.now, so a copy of it is no longer the same thing.
  assert.match(text, "const { now } = clock;");
  assert.equal(apisMovedIn(report, "src/destructured.ts"), ["Date.now", "setInterval", "Math.random", "process.cwd"]);
  await inTestBuild(
    project,
    `import { rebind } from "policybind/testing";
    import type { Clock } from "../bindings/clock/policy.js";
    import { age, local } from "../src/destructured.js";
    const fake = { now: () => 50, random: () => 2.5, cwd: () => "" };
    assert.equal(rebind<Clock>(fake, () => age<typeof fake>(8)), 44);
    assert.deepEqual(local<typeof fake>(), ["function", "function", false]);`,
  );
});

test("what cannot be moved is left, and listed with its position and reason", async () => {
  const { project, report } = await migrated();
  assert.is(project.read("src/left.ts"), sources["src/left.ts"]);
  const left = ["3:40 PB6102", "4:29 PB6103", "5:33 PB6105", "6:27 PB6106", "7:28 PB6106", "8:30 PB6107"];
  assert.equal(placesIn(report.left, "src/left.ts"), left);
  assert.equal(placesIn(report.left, "src/env.ts"), ["15:14 PB6104"]);
  assert.is(report.found, report.moved.length + 7);
  assert.equal(
    report.skipped.map(({ file, message }) => `${file}: ${message.split(": ")[1]}`),
    [
      "src/broken.ts: it has a syntax error.",
      "src/latin.ts: it is neither UTF-8 nor UTF-16.",
      "src/old.js: it is JavaScript, which has no type parameters.",
      "src/old.test.ts: it is a test, which may need the real thing.",
    ],
  );
});

test("CommonJS: import = require, and const = require", async () => {
  const project = legacyProject({
    "package.json": { name: "legacy" },
    "src/main.ts": lines(
      'import fs = require("fs");',
      'const { hostname } = require("os");',
      'const cp = require("child_process");',
      "export function look(stats?: typeof fs.Stats) {",
      '  return [fs.existsSync("src"), hostname(), cp.execFileSync("node", ["-p", "6 * 7"], { encoding: "utf8" }), stats];',
      "}",
      "console.log(look());",
    ),
  });
  const printed = await run(project, "src/main.ts", "original", { format: "cjs" });
  const report = migrate(project, "src");
  assert.equal(apisMovedIn(report, "src/main.ts"), ["fs.existsSync", "os.hostname", "child_process.execFileSync"]);
  assert.not.match(project.read("src/main.ts"), /const .* = require/);
  assert.match(project.read("bindings/fs/normal.ts"), 'import fs = require("fs");');
  assert.is(await run(project, "src/main.ts", "production", { format: "cjs" }), printed);
  assert.is(await run(project, "src/main.ts", "normal", { format: "cjs" }), printed);
});

test.run();
