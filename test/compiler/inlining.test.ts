// Production sees what a direct import of the binding would. A test build, which never inlines, shows what that is.
import type { Files } from "../support/project.js";
import { testPrograms, type Case } from "./programs.js";

const using = (normal: string, code: string, printed: string, files: Files = {}): Case => [
  `+import type { K } from "./k/policy.js"; const T = policy<K>(); const host: any = globalThis; ${code}`,
  printed,
  {
    "k/policy.ts":
      'import type { Policy } from "policybind"; export interface K extends Policy { k: any; maybe?: any }',
    "k/normal.ts": normal,
    ...files,
  },
];
/** Runs `code` while `place` holds something else. */
const replacing = (place: string, code: string) =>
  `const kept = ${place}; ${place} = () => "replaced"; const seen = ${code}; ${place} = kept; console.log(seen);`;
// TypeScript takes the branch for types, and Node the other.
const conditional = (typed: string, run: string) => ({
  "package.json": { type: "module", imports: { "#impl": { types: "./k/web.ts", default: "./k/node.js" } } },
  "k/web.ts": typed,
  "k/node.ts": run,
});
const [web, node] = ['export const k = () => String("web");', 'export const k = () => String("node");'];
const installed = (manifest: object, files: Files): Files =>
  Object.fromEntries(
    Object.entries({ "package.json": { name: "lib", type: "module", ...manifest }, ...files }).map(([file, text]) => [
      `node_modules/lib/${file}`,
      text,
    ]),
  );

testPrograms({
  "a variable of the environment": using(
    'process.env.A_TOKEN = "secret"; export const k = process.env.A_TOKEN; delete process.env.A_TOKEN;',
    "console.log(T.k);",
    "secret",
  ),
  "the same, destructured": using(
    "export const { B_TOKEN: k } = process.env;",
    'process.env.B_TOKEN = "late"; console.log(T.k);',
    "undefined",
  ),
  "the same, through a constant": using(
    "const { env } = process, token = env.C_TOKEN; export const k = () => token;",
    'process.env.C_TOKEN = "late"; console.log(T.k());',
    "undefined",
  ),
  "the same, in an object": using(
    "export default { k: process.env.D_TOKEN };",
    'process.env.D_TOKEN = "late"; console.log(T.k);',
    "undefined",
  ),
  "a setting of the platform": using(
    "export const k = Error.stackTraceLimit;",
    replacing("host.Error.stackTraceLimit", "typeof T.k"),
    "number",
  ),
  "a function that is kept before it is patched": using(
    "export const k = Date.now;",
    replacing("host.Date.now", "typeof T.k()"),
    "number",
  ),
  "the same, behind a wrapper": using(
    "const real = structuredClone; export const k = (a: unknown) => real(a);",
    replacing("host.structuredClone", "T.k(1)"),
    "1",
  ),
  "a function of a built-in module": using(
    'import os from "node:os"; export const { tmpdir: k } = os;',
    `import os from "node:os"; ${replacing("(os as any).tmpdir", 'T.k() === "replaced"')}`,
    "false",
  ),
  "a live read stays live": using(
    "export const k = () => Date.now();",
    replacing("host.Date.now", "T.k()"),
    "replaced",
  ),
  "a package's variable": using(
    'import { count } from "lib"; export const k = count;',
    'import { bump } from "lib"; bump(); console.log(T.k);',
    "0",
    installed({ main: "index.js" }, { "index.js": "export let count = 0; export const bump = () => count++;" }),
  ),
  "a package's variable, destructured": using(
    'export { count as k } from "lib";',
    'import { bump } from "lib"; const { k } = T; bump(); console.log(k, T.k);',
    "0 1",
    installed({ main: "index.js" }, { "index.js": "export let count = 0; export const bump = () => count++;" }),
  ),
  "a getter of a function that needs its object": using(
    'import { f } from "../f.js"; export default { id: "own", get k() { return f; } };',
    "console.log(T.k());",
    "own",
    { "f.ts": "export function f(this: any) { return this?.id; }" },
  ),

  "a conditional import": using('export { k } from "#impl";', "console.log(T.k());", "node", conditional(web, node)),
  "a conditional star": using('export * from "#impl";', "console.log(T.k());", "node", conditional(web, node)),
  "a conditional import further on": using('export { k } from "./next.js";', "console.log(T.k());", "node", {
    "k/next.ts": 'export { k } from "#impl";',
    ...conditional(web, node),
  }),
  "a member that only the host's branch has": using(
    'export * from "#impl";',
    "console.log(T.maybe?.());",
    "there",
    conditional(web, `${node} export const maybe = () => "there";`),
  ),
  "a member that only the other branch has": using(
    'export * from "#impl";',
    "console.log(T.maybe?.());",
    "undefined",
    conditional(`${web} export const maybe = () => "there";`, node),
  ),
  "a constant that is a variable in the host's branch": using(
    'import { count } from "#impl"; export const k = count; export { bump as maybe } from "#impl";',
    "T.maybe(); console.log(T.k);",
    "0",
    conditional("export const count = 0, bump = () => {};", "export let count = 0; export const bump = () => count++;"),
  ),
  "an effect that only the host's branch has": using(
    'import { k as unused } from "#impl"; export const k = () => String(1), maybe = unused;',
    "console.log(T.k());",
    "loaded 1",
    conditional(web, `console.log("loaded"); ${node}`),
  ),
  "a package's binding under export conditions": [
    '+import type { K } from "lib/k"; console.log(policy<K>().k());',
    "node",
    installed(
      {
        peerDependencies: { policybind: "*" },
        exports: {
          "./k": "./k/policy.js",
          "./k/normal": { types: "./k/normal.d.ts", node: "./k/node.js", default: "./k/normal.js" },
        },
      },
      {
        "k/policy.d.ts": 'import type { Policy } from "policybind"; export interface K extends Policy { k(): string }',
        "k/normal.d.ts": "export declare const k: () => string;",
        "k/normal.js": web,
        "k/node.js": node,
      },
    ),
  ],
});
