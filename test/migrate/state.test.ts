import { test } from "uvu";
import * as assert from "uvu/assert";
import { planMigration } from "../../src/migrate/index.js";
import { succeeds } from "../support/project.js";
import { inTestBuild, legacyProject, lines, migrate, once, run, snapshot } from "./support.js";

const doWhatever = {
  "src/sync.ts": lines(
    "export interface Window { write(text: string): void }",
    "export type Mutex = { name: string };",
    'export type WaitResult = "acquired" | "timeout";',
    "export const create = (name: string): Mutex | null => (console.log('create'), { name });",
    "export function wait(mutex: Mutex, milliseconds: number): WaitResult { return mutex.name && milliseconds ? 'acquired' : 'timeout'; }",
    "export function release(mutex: Mutex): void { console.log('release', mutex.name); }",
    "export function show(window: Window, text: string): void { window.write(text); }",
  ),
  "src/do-whatever.ts": lines(
    'import { create, release, show, wait, type Mutex, type Window } from "./sync.js";',
    "",
    "let shared: Mutex | null = null;",
    "",
    "export function doWhatever(window: Window, work: () => void): void {",
    '  const mutex = (shared ??= create("do-whatever"));',
    '  if (mutex === null) return show(window, "cannot create the mutex");',
    "  const outcome = wait(mutex, 1000);",
    "  try {",
    "    show(window, outcome);",
    '    if (outcome === "acquired") work();',
    "  } finally {",
    '    if (outcome === "acquired") release(mutex);',
    "  }",
    "}",
    "",
    "export const twice = (window: Window) => [1, 2].forEach(() => doWhatever(window, () => {}));",
  ),
  "src/main.ts": lines('import { twice } from "./do-whatever.js";', "", "twice({ write: console.log });"),
};
const options = ["src", "--api", "./src/sync.ts", "--state", "shared", "--handle", "Mutex", "--handle", "Window"];

const migrated = once(async () => {
  const project = legacyProject(doWhatever, { noUnusedLocals: true });
  const printed = await run(project, "src/main.ts", "original");
  const { candidates } = JSON.parse(succeeds(project.policybind("migrate", "src", "--api", "./src/sync.ts", "--json")));
  return { project, printed, candidates, report: migrate(project, ...options) };
});

test("without --state and --handle, it lists the candidates", async () => {
  const { candidates, report } = await migrated();
  assert.equal(candidates.state, [{ file: "src/do-whatever.ts", line: 3, column: 5, name: "shared" }]);
  assert.equal(candidates.handles.map(({ name }) => name).sort(), ["Mutex", "Window"]);
  assert.equal(report.candidates, { state: [], handles: [] });
});

test("with both, the legacy form of do-whatever becomes its policy form", async () => {
  const { project } = await migrated();
  assert.fixture(
    project.read("src/do-whatever.ts").split("  const outcome")[0],
    lines(
      'import { policy, type Handle } from "policybind";',
      'import type { Sync } from "../bindings/sync/policy.js";',
      "",
      'export function doWhatever<T extends Sync = Sync>(window: Handle<T, "Window">, work: () => void): void {',
      "  const T = policy<T>();",
      '  const mutex = (T.shared ??= T.create("do-whatever"));',
      '  if (mutex === null) return T.show(window, "cannot create the mutex");',
    ),
  );
  assert.match(
    project.read("bindings/sync/policy.ts"),
    lines(
      "export interface Sync extends Policy {",
      "  readonly Mutex: unknown;",
      "  readonly Window: unknown;",
      '  shared: Handle<this, "Mutex"> | null;',
      '  create: (name: string) => Handle<this, "Mutex"> | null;',
      '  release: (mutex: Handle<this, "Mutex">) => void;',
      '  show: (window: Handle<this, "Window">, text: string) => void;',
      '  wait: (mutex: Handle<this, "Mutex">, milliseconds: number) => ReturnType<typeof sync.wait>;',
      "}",
    ),
  );
  assert.match(project.read("src/main.ts"), "twice<typeof Normal>({ write: console.log });");
});

test("it behaves as before, and takes numbers for handles in a test", async () => {
  const { project, printed } = await migrated();
  assert.is(await run(project, "src/main.ts", "production"), printed);
  await inTestBuild(
    project,
    `import { verify, when } from "policybind/testing";
    import { mockSync } from "../bindings/sync/mock.js";
    import { twice } from "../src/do-whatever.js";
    for (const mutex of [7, 8]) {
      const sync = mockSync();
      when(() => sync.create("do-whatever")).returns(mutex).once();
      when(() => sync.wait(mutex, 1000)).returns("timeout").times(2);
      when(() => sync.show(1, "timeout")).returns(undefined).times(2);
      twice<typeof sync>(1);
      verify(sync);
      assert.equal(sync.shared, mutex);
    }`,
  );
  succeeds(project.tspc("-p", "tsconfig.test.json", "--noEmit"));
});

test("the same command again changes nothing", async () => {
  const { project } = await migrated();
  const before = snapshot(project.folder);
  migrate(project, ...options);
  assert.equal(snapshot(project.folder), before);
});

test("migrated state starts fresh in each test, including new Map()", async () => {
  const project = legacyProject({
    "src/cache.ts": lines(
      "interface Entry { hits: number }",
      "/** By key. */",
      "const cache = new Map<string, Entry>(); // never emptied",
      "let misses = 0, last: string | undefined;",
      "export function look(key: string) {",
      "  if (!cache.has(key)) cache.set(key, { hits: 0 }), misses++;",
      "  const before = last && last.toUpperCase();",
      "  [last] = [key];",
      "  return { misses, hits: ++cache.get(key)!.hits, before };",
      "}",
    ),
    "src/main.ts": 'import { look } from "./cache.js";\nconsole.log(["a", "b", "a"].map(look));',
  });
  const printed = await run(project, "src/main.ts", "original");
  migrate(project, "src", "--state", "cache,misses", "--state", "src/cache.ts:last");
  assert.match(
    project.read("bindings/state/policy.ts"),
    "  /** By key. */\n  // never emptied\n  readonly cache: Map<string, Entry>;",
  );
  assert.match(project.read("src/cache.ts"), "export interface Entry { hits: number }\nexport function look");
  assert.is(await run(project, "src/main.ts", "production"), printed);
  await inTestBuild(
    project,
    `import { rebind } from "policybind/testing";
    import { mockState } from "../bindings/state/mock.js";
    import type { State } from "../bindings/state/policy.js";
    import { look } from "../src/cache.js";
    const fresh = { misses: 1, hits: 1, before: undefined };
    const state = mockState();
    assert.deepEqual(look<typeof state>("a"), fresh);
    assert.deepEqual(look<typeof state>("a"), { misses: 1, hits: 2, before: "A" });
    const other = mockState();
    assert.deepEqual(look<typeof other>("a"), fresh);
    assert.deepEqual(rebind<State>(mockState(), () => look("a")), fresh);
    assert.equal(state.cache.size, 1);`,
  );
});

test("state that cannot move is refused, with the reason", () => {
  const source = lines(
    "const limit = 3;",
    "export let open = 0;",
    "let left = limit, started = Date.now(), table = JSON.parse('{}') as object, unknown;",
    "export const use = () => [open++, left--, started++, table, (unknown = 1)];",
  );
  const project = legacyProject({ "src/a.ts": source }, { lib: ["es5"], types: [] });
  const reason = (name: string) =>
    planMigration({ project: project.folder, paths: [project.path("src")], state: [name] }).errors[0].message;
  assert.match(reason("open"), "other modules import it");
  assert.match(reason("left"), "needs 'limit'");
  assert.match(reason("started"), "uses the system");
  assert.match(reason("table"), "runs code");
  assert.match(reason("unknown"), "cannot be inferred");
});

test.run();
