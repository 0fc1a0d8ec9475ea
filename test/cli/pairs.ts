/** A program with a policy, and the same program as one would write it without. */
export interface Pair {
  readonly members: string;
  readonly normal: string;
  /** `policy` and the policy `P` are imported for it. */
  readonly bound: string;
  readonly twin: string;
}

export const pairs: Record<string, Pair> = {
  "global-call": {
    members: "now: () => number;",
    normal: "export const now = () => Date.now();",
    bound: `export function age<T extends P>(born: number) { return policy<T>().now() > born; }
      console.log(age(0));`,
    twin: `export function age(born: number) { return Date.now() > born; }
      console.log(age(0));`,
  },
  "re-export": {
    members: "exists: (path: string) => boolean; join: (...parts: string[]) => string;",
    normal: `export { existsSync as exists } from "node:fs"; export { join } from "node:path";`,
    bound: `function has<T extends P>(name: string) { const T = policy<T>(); return T.exists(T.join(".", name)); }
      console.log(has("package.json"), has("nothing"));`,
    twin: `import { existsSync } from "node:fs"; import { join } from "node:path";
      function has(name: string) { return existsSync(join(".", name)); }
      console.log(has("package.json"), has("nothing"));`,
  },
  "wrapped-import": {
    members: "base: (path: string, suffix: string) => string;",
    normal: `import { basename } from "node:path";
      export function base(path: string, suffix: string) { return basename(path, suffix); }`,
    bound: `export const stem = <T extends P>(path: string) => policy<T>().base(path, ".ts");
      console.log(stem("a/b.ts"));`,
    twin: `import { basename } from "node:path";
      export const stem = (path: string) => basename(path, ".ts");
      console.log(stem("a/b.ts"));`,
  },
  "namespace-import": {
    members: "type: () => string;",
    normal: `import * as os from "node:os"; export const type = () => os.type();`,
    bound: `export default function <T extends P>() { return policy<T>().type(); }`,
    twin: `import * as os from "node:os"; export default function () { return os.type(); }`,
  },
  destructured: {
    members: "max: (...values: number[]) => number; parse: (text: string) => number[];",
    normal: `export const max = (...values: number[]) => Math.max(...values);
      export const parse = (text: string) => JSON.parse(text);`,
    bound: `function top<T extends P>(text: string) { const { max, parse } = policy<T>(); return max(...parse(text)); }
      console.log(top("[1,3,2]"));`,
    twin: `function top(text: string) { return Math.max(...JSON.parse(text)); }
      console.log(top("[1,3,2]"));`,
  },
  "property-read": {
    members: "readonly env: Record<string, string | undefined>; platform: () => string;",
    normal: "export const env = process.env; export const platform = () => process.platform;",
    bound: `function where<T extends P>() { const T = policy<T>(); return T.env.NOWHERE ?? T.platform(); }
      console.log(where());`,
    twin: `function where() { return process.env.NOWHERE ?? process.platform; }
      console.log(where());`,
  },
  construction: {
    members: "url: (text: string) => URL; readonly Emitter: new () => { eventNames(): unknown[] };",
    normal: `export const url = (text: string) => new URL(text); export { EventEmitter as Emitter } from "node:events";`,
    bound: `function make<T extends P>() { const T = policy<T>(); return [T.url("x:y").href, new T.Emitter().eventNames()]; }
      console.log(make());`,
    twin: `import { EventEmitter } from "node:events";
      function make() { return [new URL("x:y").href, new EventEmitter().eventNames()]; }
      console.log(make());`,
  },
  class: {
    members: "round: (value: number) => number;",
    normal: "export const round = (value: number) => Math.round(value);",
    bound: `class Meter<T extends P> { #total = policy<T>().round(0.6); add(n: number) { return this.#total += policy<T>().round(n); } }
      class Tools { static half<T extends P>(n: number) { return policy<T>().round(n / 2); } }
      console.log(new Meter().add(1.2), Tools.half(5));`,
    twin: `class Meter { #total = Math.round(0.6); add(n: number) { return this.#total += Math.round(n); } }
      class Tools { static half(n: number) { return Math.round(n / 2); } }
      console.log(new Meter().add(1.2), Tools.half(5));`,
  },
  "async-generator": {
    members: "sleep: (ms: number) => Promise<void>;",
    normal: `export { setTimeout as sleep } from "node:timers/promises";`,
    bound: `async function* ticks<T extends P>(n: number) { while (n--) { await policy<T>().sleep(1); yield n; } }
      for await (const tick of ticks(2)) console.log(tick);`,
    twin: `import { setTimeout } from "node:timers/promises";
      async function* ticks(n: number) { while (n--) { await setTimeout(1); yield n; } }
      for await (const tick of ticks(2)) console.log(tick);`,
  },
  "inheritance-and-argument": {
    members: "abs: (value: number) => number;",
    normal: "export const abs = (value: number) => Math.abs(value);",
    bound: `import type * as Normal from "./p/normal.js";
      function size<T extends P>(n: number): number { return n > 9 ? size<T>(n / 10) : policy<T>().abs(n); }
      function sizes<V extends number, T extends P>(all: V[]) { return all.map(size); }
      const fixed = size<typeof Normal>;
      console.log(sizes<number, typeof Normal>([-1, 20]), fixed(-3));`,
    twin: `function size(n: number): number { return n > 9 ? size(n / 10) : Math.abs(n); }
      function sizes<V extends number>(all: V[]) { return all.map(size); }
      const fixed = size;
      console.log(sizes([-1, 20]), fixed(-3));`,
  },
  "module-level-access": {
    members: "log: (...values: unknown[]) => void;",
    normal: "export const log = (...values: unknown[]) => console.log(...values);",
    bound: `const out = policy<P>(); export function say(text: string) { out.log(">", text); } say("hi");`,
    twin: `export function say(text: string) { console.log(">", text); } say("hi");`,
  },
  "default-object": {
    members: "encode: (text: string) => string;",
    normal: "export default { encode: (text: string) => encodeURIComponent(text) };",
    bound: `function query<T extends P>(text: string) { return "?" + policy<T>().encode(text); } console.log(query("a b"));`,
    twin: `function query(text: string) { return "?" + encodeURIComponent(text); } console.log(query("a b"));`,
  },
  "passed-as-value": {
    members: "normalize: (path: string) => string;",
    normal: `export { normalize } from "node:path";`,
    bound: `function tidy<T extends P>(all: string[]) { return all.map(policy<T>().normalize); } console.log(tidy(["a//b"]));`,
    twin: `import { normalize } from "node:path";
      function tidy(all: string[]) { return all.map(normalize); } console.log(tidy(["a//b"]));`,
  },
  "handles-and-unused-members": {
    members: `readonly File: unknown; open: (path: string, flags: string) => Handle<this, "File">;
      close: (file: Handle<this, "File">) => void; unused: () => string;`,
    normal: `import { hostname } from "node:os";
      export declare const File: number;
      export { openSync as open, closeSync as close } from "node:fs";
      export const unused = () => hostname();`,
    bound: `function touch<T extends P>(path: string) { const T = policy<T>(); const file = T.open(path, "r"); try { return typeof file; } finally { T.close(file); } }
      console.log(touch("package.json"));`,
    twin: `import { openSync, closeSync } from "node:fs";
      function touch(path: string) { const file = openSync(path, "r"); try { return typeof file; } finally { closeSync(file); } }
      console.log(touch("package.json"));`,
  },
  "beside-own-import": {
    members: "exists: (path: string) => boolean;",
    normal: `export { existsSync as exists } from "node:fs";`,
    bound: `import { statSync } from "node:fs";
      function isFile<T extends P>(path: string) { return policy<T>().exists(path) && statSync(path).isFile(); }
      console.log(isFile("package.json"));`,
    twin: `import { statSync, existsSync } from "node:fs";
      function isFile(path: string) { return existsSync(path) && statSync(path).isFile(); }
      console.log(isFile("package.json"));`,
  },
};
