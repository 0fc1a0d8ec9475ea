import { test } from "uvu";
import * as assert from "uvu/assert";
import { tsconfig } from "../support/project.js";
import { checked, clock } from "./support.js";

const policy = (body: string, heritage = "", head = "") => `import type { Handle, Policy } from "policybind";${head}
  export interface P extends Policy${heritage} { ${body} }`;
const sync = policy(`readonly Mutex: unknown; create: (name: string) => Handle<this, "Mutex"> | null;
  release: (mutex: Handle<this, "Mutex">) => void;`);

/** By policy folder. */
const cases: Record<string, Record<string, string>> = {
  handles: {
    policy: sync,
    normal: `export declare const Mutex: number;
      export const create = (name: string) => name.length;
      export { closeSync as release } from "node:fs";
      export const extra = 1;`,
    mock: `class Mock { declare readonly Mutex: string; create() { return "m"; } release(mutex: string) {} }
      export default new Mock();`,
    statics: `export default class { declare static Mutex: 1; static create = () => null; static release() {} }`,
    mixed: `export declare const Mutex: number;
      export const create = (name: string) => name; //! PB5102
      export function release(mutex: string): void {} //! PB5102`,
    "type-only": `export type Mutex = number; //! PB5101
      export const create = () => 1;
      export const release = (mutex: number) => {};`,
  },
  bounded: {
    policy: policy(
      `readonly Socket: Duplex; open(): Handle<this, "Socket">`,
      "",
      `import type { Duplex } from "node:stream";`,
    ),
    normal: `import { Socket as Real } from "node:net";
      export declare const Socket: Real;
      export const open = () => new Real();`,
    mock: `export declare const Socket: number; //! PB5102
      export const open = () => 1;`,
  },
  missing: {
    policy: policy(`first(): void; second(): void; third?(): void; "odd name": 1`),
    normal: `export function frist() {} //! PB5101 PB5101 PB5101`,
    mock: `export function second() {}
      export default { first() {}, "odd name": 1 as const }; //! PB5101`,
    wrong: `export default {
      first() {},
      second(needed: string) {}, //! PB5102
      third: 3, //! PB5102
      "odd name": 1 as const };`,
  },
  declared: {
    policy: policy(`run: () => void`),
    normal: `export declare function run(): void; //! PB5103`,
  },
  picked: {
    policy: policy("", `, Pick<typeof fs, "readFileSync" | "rmSync">`, `import type * as fs from "node:fs";`),
    normal: `export * from "node:fs";`,
    mock: `export const readFileSync = (path: string) => "only text"; //! PB5102
      export const rmSync = () => {};`,
  },
  open: {
    policy: policy("", `, Omit<typeof lib, "c">`, `import type * as lib from "../../src/lib.js";`),
    normal: `export { a, b } from "../../src/lib.js";`,
    mock: `export const a = () => 2; //! PB5101`,
  },
  generic: {
    policy: policy(`map<A, B>(a: A, f: (a: A) => B): B; Table: new (size: number) => object`),
    normal: `export const map = <A, B>(a: A, f: (a: A) => B) => f(a);
      export class Table {}`,
    mock: `export const map = (a: string) => a; //! PB5102
      export const Table = () => ({}); //! PB5102`,
  },
  neighbours: {
    policy: policy(`read(): string; write(): void`),
    normal: `export { read } from "./reading.js"; export function write() {}`,
    reading: `export const read = () => "";`,
    errors: `export class Missing extends Error {}`,
    defaults: `export default { size: 1 };`,
    index: `export * from "./policy.js";`,
    "normal.test": `export const read = 1;`,
    redis: `export const read = () => ""; //! PB5101`,
  },
  state: {
    policy: policy(`count: number; last: string | null; version: string; readonly start: number`),
    normal: `export let count = 0; export let last: string | null = null;
      export const version = "1"; export const start = 0;`,
    mock: `export const count = 5; //! PB5104
      export const last = null; //! PB5104
      export const version = "1"; export const start = 0;`,
    object: `export default { count: 0, last: null, version: "1", start: 0 };`,
  },
  derived: {
    policy: policy(
      `retry(mutex: Handle<this, "Mutex">): void`,
      ", Base",
      `import type { P as Base } from "../handles/policy.js";`,
    ),
    normal: `export * from "../handles/normal.js";
      export function retry(mutex: number) {}`,
    mock: `export function retry(mutex: string) {}
      export function release() {} //! PB5105`,
    other: `export function retry(mutex: string) {} //! PB5102
      export { fsyncSync as release } from "node:fs"; //! PB5105`,
  },
  controls: {
    policy: policy("now(): number"),
    normal: `export const now = () => 1;`,
    mock: `import type { P } from "./policy.js";
      export interface Fake extends P { advance(): void }
      export default { now: () => 0, advance() {} } satisfies Fake;`,
  },
  layers: {
    policy: `${policy("now(): number")}
      export interface Wide extends P { zone(): string }
      export function use<T extends Wide>() {}`,
    normal: `export const now = () => 1; //! PB5101`,
  },
  unchecked: {
    policy: `// @ts-nocheck\n${policy("size: () => number")}`,
    normal: `export const size = () => "big"; //! PB5102`,
    mock: `export default JSON.parse("{}"); //! PB5106`,
  },
  unresolved: {
    policy: policy(`query(): string`),
    normal: `export { query } from "not-installed"; //! PB5106`,
    mock: `export const query = ( => ""; //! PB5107`,
  },
};

const result = checked({
  ...Object.fromEntries(
    Object.entries(cases).flatMap(([folder, modules]) =>
      Object.entries(modules).map(([name, text]) => [`bindings/${folder}/${name}.ts`, text]),
    ),
  ),
  "bindings/script/policy.ts": policy("size: () => number"),
  "bindings/script/normal.js": `export const size = () => "big"; //! PB5102`,
  "src/lib.ts": `export const a = () => 1, b = () => 1, c = () => 1;`,
  "src/count.ts": `import { policy } from "policybind";
    import type { P } from "../bindings/state/policy.js";
    export function bump<T extends P>() { policy<T>().count++; }`,
  "src/loose/store.ts": policy("get(): void; set(): void; clear(): void").replace("export ", ""),
  "src/loose/routes.ts": `export function get(request: Request) {}`,
  "src/loose/normal.ts": `export function get() {} export function set() {} //! PB5101`,
  // The mocks are checked although the production build leaves them out.
  "tsconfig.json": tsconfig({}, { noUnusedLocals: true }, { exclude: ["bindings/*/mock.ts"] }),
});

for (const folder of [...Object.keys(cases), "script"]) test(folder, () => result.assertMarks(`bindings/${folder}/`));
test("a policy among other modules", () => result.assertMarks("src/"));

test("the messages name the member, the reason and the fix", () => {
  const mixed = result.textOf("bindings/handles/mixed.ts");
  assert.match(mixed, "Member 'release' of binding 'mixed' does not fit policy 'handles'");
  assert.match(mixed, "Type 'number' is not assignable to type 'string'");
  assert.match(mixed, "bindings/handles/policy.ts:3:3 - The policy asks for it here.");
  assert.match(result.textOf("bindings/handles/type-only.ts"), "export declare const Mutex: YourType");
  assert.match(result.textOf("bindings/missing/normal.ts"), /no member 'first'[^]*Is 'frist' meant to be it\?/);
  assert.match(result.textOf("bindings/missing/mock.ts"), /no member 'second'[^]*Move it there/);
  assert.match(result.textOf("bindings/state/mock.ts"), "src/count.ts:3:55 - It is assigned here.");
});

test("references are read from their sources, each with its own options", () => {
  const { report, assertMarks } = checked({
    "tsconfig.json": { files: [], references: [{ path: "app" }] },
    "lib/tsconfig.json": tsconfig({}, { composite: true }),
    "app/tsconfig.json": tsconfig({}, { composite: true }, { references: [{ path: "../lib" }] }),
    ...Object.fromEntries(Object.entries(clock).map(([path, text]) => [`lib/${path}`, text])),
    "lib/bindings/clock/mock.ts": `export const now = () => 0; //! PB5101`,
    "lib/src/stamp.ts": `import { policy } from "policybind";
      import type { Clock } from "../bindings/clock/policy.js";
      export const stamp = () => policy<Clock>().now();`,
    "app/src/main.ts": `import type { Clock } from "../../lib/bindings/clock/policy.js";
      import { stamp } from "../../lib/src/stamp.js";
      export function run<T extends Clock>() { return stamp(); } //! PB5113`,
  });
  assertMarks();
  assert.is(report.bindings, 2);
});

test("a CommonJS project on TypeScript 5, whose defaults are not strict", () => {
  const { plugins } = (tsconfig() as any).compilerOptions;
  checked({
    "package.json": {},
    "node_modules/typescript/package.json": { version: "5.9.3" },
    "tsconfig.json": { compilerOptions: { module: "commonjs", moduleResolution: "node", lib: ["es2023"], plugins } },
    "bindings/a/policy.ts": policy("name: () => string; pid: () => string"),
    "bindings/a/normal.ts": `export = { name: (): string | null => null,
      pid: () => process.pid }; //! PB5102`,
  }).assertMarks();
});

test.run();
