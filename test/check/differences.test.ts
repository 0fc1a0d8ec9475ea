// Where the build does something else than the source says, and only `check` can tell.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { succeeds, tsconfig } from "../support/project.js";
import { checked, projectOf } from "./support.js";

const files = {
  "tsconfig.json": tsconfig({ select: { net: ["normal", "memory"] } }),
  "bindings/net/policy.ts": `import type { Policy } from "policybind";
    export interface Net extends Policy {
      get: (url: string) => unknown; parse: (text: string) => number; read: (path: string) => unknown;
      later: (run: () => void) => unknown; twice: (url: string) => unknown;
    }`,
  "bindings/net/normal.ts": `import fs from "node:fs";
    export const get = (url: string) => fetch(url);
    export const parse = (text: string) => Date.parse(text);
    export const read = (path: string) => fs.readFileSync(path);
    export const later = (run: () => void) => setImmediate(run);
    export const twice = (url: string) => [fetch(url), fetch(url)];`,
  "bindings/net/memory.ts": `export const get = () => 0, parse = () => 0, read = () => 0, later = () => 0, twice = () => 0;`,
};
const source = (text: string) => `import { policy } from "policybind";
  import type { Net } from "../bindings/net/policy.js";
  import type * as memory from "../bindings/net/memory.js";
  ${text}`;

const patches = `import fs from "node:fs";
  export function trace() { globalThis.fetch = (async () => "traced") as never; return "data:,real"; }
  export const indirect = () => trace();
  export const freeze = () => (Object.assign(globalThis, { Date: class {} }), "");
  export const wrap = () => (Object.defineProperty(fs, "readFileSync", {}), "");
  export const plain = () => "";
  globalThis.setImmediate ??= setTimeout as never;`;

test("arguments that may replace the function of an inlined call", () => {
  checked({
    ...files,
    "src/patches.ts": patches,
    "src/a.ts": source(`import { freeze, indirect, plain, trace, wrap } from "./patches.js";
      export async function run(url: Promise<string>) {
        const { get, parse, read, later, twice } = policy<Net>();
        get(trace()); //! PB5109
        policy<Net>().get(\`\${indirect()}/a\`); //! PB5109
        get(await url); //! PB5109
        parse(freeze()); //! PB5109
        read(wrap()); //! PB5109
        later((await import("./patches.js")).plain); //! PB5109
        get(plain());
        parse(trace());
        twice(trace());
        later(await Promise.resolve(plain));
        get(trace()); // policybind-allow-leak
        later(() => void trace());
        const first = trace();
        get(first);
      }`),
  }).assertMarks();
});

test("the fix for such arguments makes production call the replacement", () => {
  const project = projectOf({
    ...files,
    "src/patches.ts": patches,
    "src/main.ts": source(`import { trace } from "./patches.js";
      const url = trace();
      console.log(await policy<Net>().get(url));`),
  });
  succeeds(project.policybind("build", "src/main.ts"));
  assert.is(succeeds(project.node("dist/main.js")).trim(), "traced");
});

test("#private names on an object that may have another binding", () => {
  const box = (name: string, mark: string) => `export class ${name}<T extends Net> {
    #size = 1;
    static #made = 0;
    same(other: ${name}<any>) { return this.#size === other.#size; } ${mark}
    has(other: object) { return #size in other; } ${mark}
    clone() { const copy = new ${name}<T>(), self = this; copy.#size = self.#size + ${name}.#made; return copy; }
  }`;
  checked({
    ...files,
    "src/a.ts": source(`${box("Mixed", "//! PB5125")}
      new Mixed().same(new Mixed<typeof memory>());
      ${box("Inherited", "//! PB5125")}
      export const make = <T extends Net>() => new Inherited();
      ${box("Single", "")}
      new Single<typeof memory>().same(new Single<typeof memory>());`),
  }).assertMarks();
});

for (const allowJs of [true, false]) {
  test(`policy() in JavaScript, with allowJs ${allowJs}`, () => {
    checked({
      ...files,
      "tsconfig.json": tsconfig({}, { allowJs }),
      "src/a.ts": `import "./first.js";`,
      "src/first.js": `import { policy as access } from "policybind";
        export * from "./second.cjs";
        const policy = () => 0;
        policy();
        access().get(""); //! PB5126`,
      "src/second.cjs": `const { policy } = require("policybind");
        exports.get = () => policy().get(""); //! PB5126`,
    }).assertMarks();
  });
}

test.run();
