import { test } from "uvu";
import * as assert from "uvu/assert";
import { root, succeeds, type Files } from "../support/project.js";
import { clockProject } from "./compile.js";

const header = 'import { policy } from "policybind"; import type { Clock } from "../bindings/clock/policy.js";\n';
const repeat = (count: number, make: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => make(index));

/** The codes that src/main.ts gives, from a process with capped memory, which is killed if it takes a minute. */
function codesFor(files: Files): string {
  const script = `
    const { Compiler } = require(${JSON.stringify(`${root}/dist/cjs/src/compiler/index.js`)});
    const { output, diagnostics } = new Compiler({ project: "tsconfig.json" }).compile("src/main.ts", fs.readFileSync("src/main.ts", "utf8"));
    console.log(output ? "bound" : [...new Set(diagnostics.map(({ code }) => code))].join());`;
  return succeeds(
    clockProject(files).run("timeout", ["60", process.execPath, "--max-old-space-size=512", "-e", script]),
  ).trim();
}

const shapes: Record<string, (size: number) => Files> = {
  "nested calls": (size) => ({
    "src/main.ts": `${header}${"String(".repeat(size)}policy<Clock>().now()${")".repeat(size)};`,
  }),
  "nested blocks": (size) => ({
    "src/main.ts": `${header}${"if (1) {".repeat(size)}policy<Clock>().now()${"}".repeat(size)}`,
  }),
  "a chain of aliases": (size) => ({
    "src/main.ts": `${header}type A0 = Clock; ${repeat(size, (n) => `interface A${n + 1} extends A${n} {}`).join("\n")} policy<A${size}>().now();`,
  }),
  "a chain of re-exports": (size) => ({
    ...Object.fromEntries(
      repeat(Math.min(size, 5000), (n) => `${n}`).map((n) => [
        `src/m${n}.ts`,
        `export type { Clock } from "./m${Number(n) + 1}.js";`,
      ]),
    ),
    [`src/m${Math.min(size, 5000)}.ts`]: 'export type { Clock } from "../bindings/clock/policy.js";',
    "src/main.ts": 'import { policy } from "policybind"; import type { Clock } from "./m0.js"; policy<Clock>().now();',
  }),
};
for (const [shape, filesOf] of Object.entries(shapes)) {
  test(`${shape}: 300 deep is bound, and far more is a clear error`, () => {
    assert.is(codesFor(filesOf(300)), "bound");
    assert.is(codesFor(filesOf(20_000)), "PB2019");
  });
}

test("a long expression and a file with many uses are bound", () => {
  assert.is(
    codesFor({ "src/main.ts": `${header}const T = policy<Clock>(); ${repeat(2000, () => "T.now()").join(" + ")};` }),
    "bound",
  );
  const templates = repeat(
    5000,
    (n) => `export function f${n}<T extends Clock>() { const T = policy<T>(); return T.now() + f${n >> 1}(); }`,
  );
  assert.is(codesFor({ "src/main.ts": header + templates.join("\n") }), "bound");
});

test("a file past the size limit is an error", () => {
  assert.is(
    codesFor({ "src/main.ts": `${header}policy<Clock>().now(); export const data = "${"x".repeat(16_000_000)}";` }),
    "PB2019",
  );
});

test("barrels that all export each other, and aliases that double at each step, do not hang", () => {
  const barrels = repeat(30, (n) => `src/b${n}.ts`).map((file) => [
    file,
    repeat(30, (n) => `export * from "./b${n}.js";`).join("\n"),
  ]);
  const missing = 'import { policy } from "policybind"; import type { Clock } from "./b0.js"; policy<Clock>().now();';
  assert.is(codesFor({ ...Object.fromEntries(barrels), "src/main.ts": missing }), "PB2004");
  const doubling = repeat(60, (n) => `type A${n + 1} = A${n} & A${n}; type M${n + 1} = M${n} & M${n};`).join("\n");
  const policyOfMany =
    'import type { Policy } from "policybind"; interface Many extends Policy, M60 {} export const f = <T extends Many>() => 1;';
  assert.is(
    codesFor({
      "src/main.ts": `${header}type A0 = Clock; type M0 = { a: 1 }; ${doubling} ${policyOfMany} policy<A60>().now();`,
    }),
    "bound",
  );
});

test.run();
