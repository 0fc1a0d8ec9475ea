import { test } from "uvu";
import * as assert from "uvu/assert";
import { tsconfig } from "../support/project.js";
import { checked } from "./support.js";

const header = `import { policy } from "policybind";
  import type { Env } from "../bindings/env/policy.js";
  import type * as memory from "../bindings/env/memory.js";
  import type * as normal from "../bindings/env/normal.js";
  import { Repo, report, who } from "./who.js";`;
const source = (text: string) => `${header}\n${text}`;

const env = {
  "bindings/env/policy.ts": `import type { Policy } from "policybind";
    export interface Env extends Policy { who: () => string }`,
  "bindings/env/normal.ts": `export const who = (): string => "normal";`,
  "bindings/env/memory.ts": `export const who = (): string => "memory";`,
  "src/who.ts": `import { policy } from "policybind";
    import type { Env } from "../bindings/env/policy.js";
    export const who = <T extends Env>() => policy<T>().who();
    export class Repo<T extends Env> { who() { return policy<T>().who(); } }
    export const report = <T extends Env>(repo: Repo<T>) => repo.who() + policy<T>().who();`,
};

const linked = tsconfig({ select: { env: ["normal", "memory"] } });
const packages = {
  "node_modules/wipe/package.json": { name: "wipe", main: "index.js" },
  "node_modules/wipe/index.js": `module.exports = require("wipe-core");`,
  "node_modules/wipe/index.d.ts": `export function wipe(path: string): void; export function client(): { wipe(): void };`,
  "node_modules/wipe-core/index.js": `exports.wipe = require("node:fs").rmSync;`,
  "node_modules/untyped/index.js": `module.exports = require("child_process").execSync;`,
  "node_modules/pad/index.js": `// require("fs")\nexports.pad = (text) => (Date.now(), text);`,
  "node_modules/pad/index.d.ts": `export function pad(text: string): string;`,
};
const callsPackages = (mark: string) =>
  source(`import { client, wipe } from "wipe";
    import { pad } from "pad";
    // @ts-ignore
    import run from "untyped";
    const shared = client();
    const plain = () => wipe("a");
    export function clean<T extends Env>(given: ReturnType<typeof client>) {
      wipe("a"); ${mark}
      run("a"); ${mark}
      shared.wipe(); ${mark}
      plain(); ${mark}
      wipe("a"); // policybind-allow-leak
      given.wipe();
      return pad("a");
    }`);

const { assertMarks, textOf } = checked({
  ...env,
  ...packages,
  "tsconfig.json": linked,
  "src/packages.ts": callsPackages("//! PB5115"),
  "src/inferred.ts": source(`
    const repo: Repo<typeof memory> = new Repo(); //! PB5122
    report(repo); //! PB5122
    [repo].map(report); //! PB5122
    const takes = <T extends Env>(_binding: T) => who();
    takes({ who: () => "fake" }); //! PB5122
    interface FakeEnv extends Env { calls: number }
    declare const fake: FakeEnv;
    takes(fake); //! PB5122
    export function mixed<T extends Env>(own: Repo<T>, plain: Repo<Env>) {
      report(repo); //! PB5122
      const made: Repo<T> = new Repo();
      return [report(own), report(plain), report(new Repo()), [own].map(report), made];
    }
    function overloaded<T extends Env>(repo: Repo<T>): string;
    function overloaded<T extends Env>(repo: Repo<T>, times: number): string;
    function overloaded<T extends Env>(repo: Repo<T>) { return report(repo); }
    overloaded(repo); //! PB5122
    report<typeof memory>(repo);
    [repo].map(report<typeof memory>);
    report(new Repo());
    report(new Repo<typeof normal>());
    const ordinary = <T>(value: Repo<Env> | T) => value;
    ordinary(repo);`),
  "src/lost.ts": source(`
    const steps = [who];
    const erased: Record<string, () => string> = { who, wrapped: () => who() };
    const commands = new Map<string, () => string>();
    function register(name: string, run: () => string) { commands.set(name, run); }
    register("who", who);
    let current: () => string = () => "";
    current = who;
    const nested = { list: [{ run: who as () => string }], limit: 3 };
    const results = [1].map(() => who());
    const pure = [() => "a"];
    export async function pipeline<T extends Env>(name: string) {
      steps.map((step) => step()); //! PB5113 PB5113
      erased[name](); //! PB5113
      commands.get(name)?.(); //! PB5113
      current(); //! PB5113
      for (const { run } of nested.list) run(); //! PB5113
      return [nested.limit, steps.length, results.join(), pure.map((one) => one())];
    }
    export async function lazy<T extends Env>() {
      const [loaded] = [await import("./who.js")].reverse();
      return loaded.who(); //! PB5113
    }
    interface Step { run(): string; stop(): void }
    class Stamp implements Step { run() { return who(); } stop() {} }
    export function through<T extends Env>(step: Step) {
      step.run(); //! PB5113
      step.stop();
    }
    export function kept<T extends Env>(given: typeof who) {
      const own = [who];
      return [own.map((step) => step()), given()];
    }`),
  "bindings/time/policy.ts": `import type { Policy } from "policybind";
    export interface Time extends Policy { now: () => number; twice: () => number }`,
  "bindings/time/normal.ts": "export default { now: () => Date.now(), twice: () => 2 * Date.now() };",
  "src/replaced.ts": `import real from "../bindings/time/normal.js";
    real.now = () => 0; //! PB5108
    real.twice = () => 0;`,
  "src/identity.ts": source(`
    import { EventEmitter } from "node:events";
    class Job<T extends Env> {}
    const registry = new Map<unknown, string>([[Job, "job"]]);
    export const lookUp = <T extends Env>() => registry.get(Job); //! PB5123
    registry.get(Job);
    const emitter = new EventEmitter();
    function handler<T extends Env>() {}
    export const start = <T extends Env>() => emitter.on("a", handler);
    export const stop = () => emitter.off("a", handler); //! PB5123
    function paired<T extends Env>() {}
    export const both = <T extends Env>() => emitter.on("a", paired).off("a", paired);
    class Task<T extends Env> {}
    new Task<typeof memory>().constructor === Task; //! PB5123
    new Task<typeof memory>() instanceof Task;
    class Traced<T extends Env> { static made = 0; run() { Traced.made++; } }
    function instrument(target: { prototype: { run(): void } }) { const { run } = target.prototype; target.prototype.run = () => run(); }
    instrument(Traced); //! PB5124
    Object.assign(Traced.prototype, { run() {} }); //! PB5124
    Object.assign(Traced.prototype, { added() {} });
    new Traced<typeof memory>();
    (Traced.prototype as any).late = () => {}; //! PB5124
    function command<T extends Env>() {}
    command.help = "text";
    const tag = (target: any) => { target.tagged = true; };
    export const tagged = <T extends Env>() => tag(command); //! PB5124`),
});

test("an inferred policy argument that the build would not bind is an error", () => {
  assertMarks("src/inferred");
  assert.match(
    textOf("src/inferred"),
    "infers 'typeof memory' for policy parameter 'T' of 'Repo', but the build binds the selected Env",
  );
});

test("inheritance is lost through tables, lists, variables and late imports, whatever their types", () => {
  assertMarks("src/lost");
  assert.match(textOf("src/lost"), "pipeline -> commands -> who");
});

test("a comparison between instantiations, or a change to only one, is reported", () => assertMarks("src/identity"));

test("so is an assignment to a member that production inlines", () => assertMarks("src/replaced"));

test("a call into a package that uses the system is reported", () => {
  assertMarks("src/packages");
  assert.match(textOf("src/packages"), "Template 'clean' calls into 'wipe', which uses node:fs");
});

test("it is not if the tests are sealed", () => {
  const files = { ...env, ...packages, "src/packages.ts": callsPackages("") };
  const sealed = tsconfig({ mode: "test", sealed: true });
  checked({ ...files, "tsconfig.test.json": sealed }, "tsconfig.json", "tsconfig.test.json").assertMarks();
});

test("a library that was built for production is beyond the reach of rebind", () => {
  checked({
    "tsconfig.json": tsconfig({ mode: "test" }),
    "node_modules/lib/package.json": { type: "module", exports: "./has.js", devDependencies: { policybind: "*" } },
    "node_modules/lib/has.js": `export { existsSync as has } from "node:fs";`,
    "node_modules/lib/has.d.ts": `import type { Fs } from "policybind/fs";
      export declare function has<T extends Fs>(path: string): boolean;`,
    "src/a.test.ts": `import { has } from "lib";
      import type { Fs } from "policybind/fs";
      import { fakeFs } from "policybind/fs/mock";
      import { rebind } from "policybind/testing";
      rebind<Fs>(fakeFs(), () => has("a")); //! PB5115`,
  }).assertMarks();
});

test("tests that a production tsconfig lists without emitting them are checked as tests", () => {
  const files = (mark: string, options: object) => ({
    ...env,
    "tsconfig.json": tsconfig({}, options),
    "tsconfig.test.json": tsconfig({ mode: "test" }),
    "src/a.test.ts": source(`who<typeof memory>(); ${mark}`),
  });
  checked(files("", { noEmit: true }), "tsconfig.json", "tsconfig.test.json").assertMarks();
  assert.is(checked(files("", {}), "tsconfig.json", "tsconfig.test.json").report.diagnostics.length, 1);
});

test.run();
