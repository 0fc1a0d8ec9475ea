import { test } from "uvu";
import * as assert from "uvu/assert";
import { withoutNames } from "./same-code.js";
import { bundle, inTestBuild, legacyProject, lines, migrate, once, placesIn, run, snapshot } from "./support.js";

const sources = {
  "src/shapes.ts": lines(
    "export function load<V>(x: V) {",
    "  return [x, Date.now()] as const;",
    "}",
    "export function parse(text: string): string;",
    "export function parse(count: number): number;",
    "export function parse(value: string | number) {",
    "  return typeof value === 'string' ? value + Date.now() : value + Date.now();",
    "}",
    "export class Timer {",
    "  static readonly epoch = Date.now();",
    "  readonly started = Date.now();",
    "  static start() {",
    "    return new Timer();",
    "  }",
    "  static get time() {",
    "    return Date.now();",
    "  }",
    "  get elapsed() {",
    "    return Date.now() - this.started;",
    "  }",
    "}",
    "export default async function* () {",
    "  yield Date.now();",
    "}",
    "export const handler: (offset: number) => number = (offset) => Date.now() + offset;",
    "export class Merged {",
    "  at = Date.now();",
    "}",
    "export namespace Merged {",
    "  export const zero = 0;",
    "}",
  ),
  "src/index.ts": lines('export { load as fetchValue, parse, Timer } from "./shapes.js";'),
  "src/callers.ts": lines(
    'import * as all from "./index.js";',
    'import { fetchValue, Timer } from "./index.js";',
    "export const both = () => [fetchValue(1), fetchValue<number>(1), all.parse(1)];",
    "export const mapped = function (values: number[]) {",
    "  return values.map(fetchValue);",
    "};",
    "export class Stopwatch extends Timer {}",
    "export const isTimer = (value: unknown) => value instanceof Timer;",
    "export function even(n: number): number {",
    "  return n === 0 ? Math.random() : odd(n - 1);",
    "}",
    "function odd(n: number): number {",
    "  return n === 0 ? Timer.start().started : even(n - 1);",
    "}",
    "export const wrong: string = Date.now();",
  ),
  "src/main.ts": lines(
    'import * as callers from "./callers.js";',
    'import ticks, { handler, load, Merged, Timer } from "./shapes.js";',
    "const results = [callers.both(), callers.mapped([1]), new callers.Stopwatch().elapsed, callers.even(3)];",
    "results.push(load<number>(1)[1], Timer.time, handler(1), new Merged().at, (await ticks().next()).value ?? 0);",
    "console.log(JSON.stringify(results).replace(/\\d+/g, 'N'), callers.isTimer(Timer.start()), load.name, load.length);",
  ),
};

const migrated = once(async () => {
  const project = legacyProject(sources, { noUnusedParameters: true, declaration: true });
  const printed = await run(project, "src/main.ts", "original");
  const code = await bundle(project, "src/main.ts", "original", { minify: true });
  return { project, printed, code, report: migrate(project, "src/shapes.ts", "src/callers.ts") };
});

test("functions, classes and static methods become templates, and so do their callers", async () => {
  const { report } = await migrated();
  assert.equal(
    report.templates.map(({ name, policies }) => `${name}: ${policies.join(" & ")}`),
    [
      ...["both: Clock", "mapped: Clock", "Stopwatch: Clock", "even: Clock & Random", "odd: Clock & Random"],
      ...["load: Clock", "parse: Clock", "Timer: Clock", "Timer.start: Clock", "default: Clock"],
    ],
  );
  assert.equal(report.left, []);
});

test("existing calls stay as they are, with and without type arguments, and old type errors do not count", async () => {
  const { project } = await migrated();
  assert.is(project.read("src/main.ts"), sources["src/main.ts"]);
  assert.match(project.read("src/callers.ts"), "() => [fetchValue(1), fetchValue<number>(1), all.parse(1)];");
  const errors = project.tspc("--noEmit").output.match(/^.*error.*$/gm)!;
  assert.equal(errors.length, 1, errors.join("\n"));
  assert.match(errors[0], /callers.ts.*TS2322/);
});

test("production is the same code, and both modes print the same", async () => {
  const { project, code, printed } = await migrated();
  assert.fixture(
    withoutNames(await bundle(project, "src/main.ts", "production", { minify: true })),
    withoutNames(code),
  );
  assert.is(await run(project, "src/main.ts", "production"), printed);
  assert.is(await run(project, "src/main.ts", "normal"), printed);
});

test("a test's binding reaches the bottom", async () => {
  await inTestBuild(
    (await migrated()).project,
    `import { both, even, mapped, Stopwatch } from "../src/callers.js";
    import ticks, { parse, Timer } from "../src/shapes.js";
    const fake = { now: () => 7, random: () => 0.5 };
    assert.deepEqual(both<typeof fake>(), [[1, 7], [1, 7], 8]);
    assert.deepEqual(mapped<typeof fake>([2]), [[2, 7]]);
    assert.deepEqual([even<typeof fake>(3), even<typeof fake>(2), parse<typeof fake>("at ")], [7, 0.5, "at 7"]);
    assert.equal(new Stopwatch<typeof fake>().started, 7);
    assert.equal((await ticks<typeof fake>().next()).value, 7);
    let time = 0;
    const ticking = { now: () => (time += 5) };
    assert.equal(Timer.start<typeof ticking>().elapsed, 5);`,
  );
});

test("code that cannot be a template uses the selected binding, and is listed", async () => {
  const { project, report } = await migrated();
  assert.equal(placesIn(report.notes, "src/shapes.ts"), ["16:12 PB6201", "25:64 PB6201", "27:8 PB6201"]);
  await inTestBuild(
    project,
    `import { rebind } from "policybind/testing";
    import type { Clock } from "../bindings/clock/policy.js";
    import { handler, Merged, Timer } from "../src/shapes.js";
    assert.deepEqual(rebind<Clock>({ now: () => 7 }, () => [handler(1), Timer.time, new Merged().at]), [8, 7, 7]);`,
  );
});

test("a second run changes nothing", async () => {
  const { project } = await migrated();
  const before = snapshot(project.folder);
  const report = migrate(project, "src");
  assert.equal([report.files, report.found, report.written], [[], 0, false]);
  assert.equal(snapshot(project.folder), before);
});

test.run();
