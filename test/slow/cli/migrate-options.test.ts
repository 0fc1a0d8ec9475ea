import { existsSync, rmSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { planMigration } from "../../../src/migrate/index.js";
import { Project, succeeds } from "../../support/project.js";
import { withoutNames } from "../../migrate/same-code.js";
import {
  apisMovedIn,
  bundle,
  inTestBuild,
  legacyProject,
  lines,
  migrate,
  once,
  placesIn,
  run,
  snapshot,
} from "../../migrate/support.js";

const withDatabase = once(async () => {
  const project = legacyProject({
    "node_modules/mailer/package.json": { name: "mailer", type: "module", main: "index.js" },
    "node_modules/mailer/index.js": 'export const LIMIT = 9; export class Client { send(to) { return "sent " + to; } }',
    "node_modules/mailer/index.d.ts": "export const LIMIT: 9; export class Client { send(to: string): string }",
    "src/env.ts": lines('export const settings = { url: "" };', 'console.log("env loads");'),
    "src/db.ts": lines(
      'console.log("db loads");',
      "export const pool = { rows: 2, query(sql: string) { return `${this.rows} ${sql}`; }, end() {} };",
    ),
    "src/main.ts": lines(
      'import { settings } from "./env.js";',
      'import { pool } from "./db.js";',
      'import { Client, LIMIT } from "mailer";',
      "export function report(client: Client = new Client()) {",
      '  console.log(pool.query("select".toUpperCase()), client.send("me"), LIMIT, settings, Date.now() > 0);',
      "}",
      "report();",
    ),
  });
  const printed = await run(project, "src/main.ts", "original");
  const code = await bundle(project, "src/main.ts", "original", { minify: true });
  const options = ["--api", "./src/db.ts", "--api", "mailer,console", "--only", "db,mailer,console"];
  return { project, printed, code, report: migrate(project, "src/main.ts", ...options) };
});

test("--api adds a module of the project, a package and a global, and --only leaves out the rest", async () => {
  const { project, report, printed, code } = await withDatabase();
  assert.equal(apisMovedIn(report, "src/main.ts"), ["mailer.Client", "console.log", "db.pool"]);
  assert.match(project.read("src/main.ts"), "Date.now() > 0");
  assert.match(printed, "env loads\ndb loads\n");
  assert.is(await run(project, "src/main.ts", "production"), printed);
  assert.fixture(
    withoutNames(await bundle(project, "src/main.ts", "production", { minify: true })),
    withoutNames(code),
  );
});

test("its mocks are strict, and the test build does not load the real module", async () => {
  const { project } = await withDatabase();
  project.write({ "src/main.ts": project.read("src/main.ts").replace("report();\n", "") });
  await inTestBuild(
    project,
    `import { calls, match, when } from "policybind/testing";
    import { mockConsole } from "../bindings/console/mock.js";
    import { mockDb } from "../bindings/db/mock.js";
    import type { Mailer } from "../bindings/mailer/policy.js";
    import { report } from "../src/main.js";
    const [db, out] = [mockDb(), mockConsole()];
    const act = () => report<typeof db & typeof out & Mailer>({ send: () => "held" });
    assert.throws(act, /query/);
    when(() => db.pool.query("SELECT")).returns("no rows");
    when(() => out.log(...match.rest())).returns(undefined);
    act();
    assert.deepEqual(calls(out)[0].args.slice(0, 2), ["no rows", "held"]);`,
  );
  assert.not.match(project.read("out/test.mjs"), "db loads");
});

test("a later run extends the files and the templates, and keeps the user's edits", async () => {
  const project = legacyProject({
    "src/a.ts": lines(
      'import { existsSync } from "node:fs";',
      'import { pool } from "./db.js";',
      "export function a() {",
      '  return [existsSync("src"), existsSync("no"), Date.now() > 0, Math.random() < 1, pool.query()];',
      "}",
    ),
    "src/db.ts": "export const pool = { query: () => 1, end: () => 2 };",
    "src/b.ts": lines(
      'import fs from "node:fs";',
      'import { a } from "./a.js";',
      'import { pool } from "./db.js";',
      'export const b = () => [...a(), fs.readdirSync("src"), new Date().getTime() > 0, fs.existsSync("no"), pool.end()];',
    ),
    "src/main.ts": 'import { b } from "./b.js";\nconsole.log(b());',
  });
  const printed = await run(project, "src/main.ts", "original");
  migrate(project, "src/a.ts", "--api", "./src/db.ts", "--only", "fs", "--only", "Date.now", "--only", "db");
  const edit = (file: string, from: string, to: string) =>
    project.write({ [file]: project.read(file).replace(from, to) });
  edit("bindings/fs/policy.ts", "  existsSync:", "  /** Mine. */\n  existsSync:");
  edit("bindings/clock/mock.ts", "now: fake.now,", "now: () => 42 // mine");
  edit("bindings/clock/normal.ts", "export default", "// Mine.\nexport default");

  const report = migrate(project, "src", "--api", "./src/db.ts");
  const added = Object.fromEntries(report.policies.map(({ name, added }) => [name, added]));
  assert.equal(added, { Fs: ["readdirSync"], Clock: ["Date"], Random: ["random"], Db: [] });
  assert.match(
    project.read("bindings/fs/policy.ts"),
    "/** Mine. */\n  existsSync: typeof fs.existsSync;\n  readdirSync:",
  );
  assert.match(project.read("bindings/db/policy.ts"), 'Pick<typeof db.pool, "query" | "end">');
  assert.match(project.read("bindings/clock/mock.ts"), "now: () => 42, // mine\n    Date: fake.Date,\n");
  assert.match(project.read("bindings/clock/normal.ts"), "// Mine.\n");
  assert.match(project.read("src/a.ts"), "a<T extends Fs & Clock & Db & Random>()");
  assert.is(project.read("src/a.ts").match(/policy<T>/g)!.length, 1);
  assert.is(await run(project, "src/main.ts", "production"), printed);
  assert.is(await run(project, "src/main.ts", "normal"), printed);
});

test("a later run is not misled by what the user's bindings look like", async () => {
  const policy = (name: string, member: string) =>
    `import type { Policy } from "policybind";\nexport interface ${name} extends Policy {\n  ${member};\n}\n`;
  const project = legacyProject({
    "bindings/clock/policy.ts": policy("Time", "sleep: (ms: number) => Promise<unknown>"),
    "bindings/clock/normal.ts":
      'import { setTimeout } from "node:timers/promises";\nexport default { sleep: setTimeout };',
    "bindings/process/policy.ts": policy("Process", "cwd: () => string"),
    "bindings/process/normal.ts": 'export { cwd } from "node:process";',
    "bindings/random/policy.ts": policy("Random", "dice: () => number"),
    "bindings/random/normal.ts": "export default new (class { dice = () => 4; })();",
    "src/main.ts": lines(
      "process.title = 'changed';",
      "setTimeout(() => console.log(process.title, process.pid > 0, process.cwd().length > 0, Math.random() < 1), 1);",
    ),
  });
  const report = migrate(project, "src");
  assert.equal(
    report.moved.map(({ policy, member }) => `${policy}.${member}`),
    ["Time.setTimeout", "Process.pid", "Process.cwd"],
  );
  assert.equal(placesIn(report.left, "src/main.ts"), ["1:1 PB6106", "2:30 PB6106", "2:88 PB6106"]);
  for (const how of ["production", "normal"] as const)
    assert.is(await run(project, "src/main.ts", how), "changed true true true\n");
});

test("it sets up a project that has no entry, and keeps the layout of its output", () => {
  const compilerOptions = { module: "nodenext", types: ["node"], rootDir: "src", outDir: "dist", skipLibCheck: true };
  const project = new Project({
    "package.json": { name: "legacy", type: "module" },
    "tsconfig.json": `// Mine.\n${JSON.stringify({ compilerOptions, include: ["src"] }, null, 2)}`,
    "src/main.ts": "const roll = () => Math.random();\nconsole.log(roll() < 1);\n",
  }).link();
  const files = migrate(project, "src").files.map(({ file }) => file);
  assert.ok(
    ["src/bindings/random/policy.ts", "tsconfig.json", "tsconfig.test.json"].every((file) => files.includes(file)),
  );
  assert.match(project.read("tsconfig.json"), "// Mine.");
  succeeds(project.tspc());
  assert.is(succeeds(project.node("dist/main.js")), "true\n");
});

test("it includes the bindings in a configuration that has an entry, and changes nothing else there", () => {
  const project = legacyProject({ "src/main.ts": "export const roll = () => Math.random();" });
  project.write({ "tsconfig.json": { ...JSON.parse(project.read("tsconfig.json")), include: ["src"] } });
  const { changes } = planMigration({ project: project.folder, paths: [project.path("src")] });
  const others = changes.filter(({ path }) => !path.endsWith(".ts"));
  assert.equal(
    others.map(({ after }) => JSON.parse(after.toString()).include),
    [["src", "bindings"]],
  );
});

test("it refuses to break a file that it was not given", () => {
  const project = legacyProject({
    "src/lock.ts": "export interface Lock { id: number }\nexport const release = (lock: Lock): void => void lock;",
    "src/a.ts": 'import { release, type Lock } from "./lock.js";\nexport const finish = (lock: Lock) => release(lock);',
    "src/other.ts": 'import { finish } from "./a.js";\nfinish({ id: 1 });',
  });
  const before = snapshot(project.folder);
  const { status, output } = project.policybind(
    "migrate",
    "src/a.ts",
    "--api",
    "./src/lock.ts",
    "--handle",
    "Lock",
    "--write",
  );
  assert.is(status, 1);
  assert.match(output, /other\.ts:2:\d+ - error PB6004: .*nothing was written: TS2/);
  assert.equal(snapshot(project.folder), before);
});

test("mistakes get a code and a fix", () => {
  const project = legacyProject(
    { "src/a.ts": "let count = 0;\nexport const next = () => count++ + Date.now();", "notes/a.txt": "" },
    { noLib: true, types: [] },
  );
  const refusal = (options: object) => {
    const [error] = planMigration({ project: project.folder, paths: [project.path("src")], ...options }).errors;
    return `${error.code} ${error.message} ${error.fix}`;
  };
  assert.match(refusal({ paths: [project.path("nowhere")] }), /^PB6001 .* does not exist/);
  assert.match(refusal({ paths: [project.path("notes")] }), /^PB6001 .* has no source/);
  assert.match(refusal({ only: ["clok"] }), /^PB6002 .* Did you mean 'clock'/);
  assert.match(refusal({ api: ["./nothing.ts"] }), /^PB6005 --api/);
  assert.match(refusal({ state: ["cuont"] }), /^PB6005 .* Did you mean 'count'/);
  assert.match(refusal({ handle: ["Mutex"] }), /^PB6005 --handle/);
  assert.is(project.policybind("migrate", "nowhere").status, 2);
  rmSync(project.path("node_modules/policybind"));
  assert.match(refusal({}), /^PB6003 .*Install policybind/);
  assert.not(existsSync(project.path("bindings")));
});

test.run();
