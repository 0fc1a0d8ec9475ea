import fc from "fast-check";

/** How a module gets at the APIs: its lines at the top, and then an expression for each API. */
const styles = {
  named: {
    head: [
      'import { existsSync } from "node:fs";',
      'import { hostname } from "os";',
      'import { randomUUID } from "node:crypto";',
    ],
    names: ["existsSync", "hostname", "randomUUID", "Date.now", "Math.random", "process.cwd"],
  },
  renamed: {
    head: [
      'import { existsSync as has } from "fs";',
      'import { hostname as T } from "os";',
      'import { cwd as policy } from "node:process";',
    ],
    names: ["has", "T", "crypto.randomUUID", "globalThis.Date.now", 'Math["random"]', "policy"],
  },
  objects: {
    head: [
      'import fs from "node:fs";',
      'import * as os from "node:os";',
      'import nodeCrypto from "crypto";',
      'import proc from "process";',
    ],
    names: ["fs.existsSync", "os.hostname", "nodeCrypto.randomUUID", "Date.now", "(Math).random", "proc.cwd"],
  },
  destructured: {
    head: [
      'import fs from "fs";',
      'import os from "os";',
      "const { existsSync, constants } = fs, system = os;",
      "const { now } = Date;",
      "const { floor, random } = Math;",
    ],
    names: ["existsSync", "system.hostname", "globalThis.crypto.randomUUID", "now", "random", "process.cwd"],
  },
  reExported: {
    head: ['import { existsSync, where } from "../system.js";', 'import * as all from "../system.js";'],
    names: ["existsSync", "where", "all.randomUUID", "Date.now", "Math.random", "process.cwd"],
  },
};

export const systemModule =
  'export { existsSync } from "node:fs";\nexport { hostname as where } from "node:os";\nexport { randomUUID } from "node:crypto";\n';

/** Expressions that touch the system and give a string. */
const touches: ((names: string[]) => string)[] = [
  ([exists]) => `String(${exists}("a"))`,
  ([exists]) => `["b", "c"].map((path) => ${exists}(path)).join()`,
  ([, host]) => `${host}()`,
  ([, host]) => `((take: () => string) => take())(${host})`,
  ([, host]) => `({ ${/^\w+$/.test(host) ? host : `it: ${host}`} }).${/^\w+$/.test(host) ? host : "it"}()`,
  ([, , uuid]) => `${uuid}()`,
  ([, , , now]) => `\`\${${now}()}\``,
  ([, , , , random]) => `${random}().toFixed(1)`,
  ([, , , , , cwd]) => `${cwd}()`,
  () => "String(new Date().getTime() + new Date(5).getTime())",
  () => "String(+new Date)",
  () => "String(performance.now())",
  () => '(process.env.LEGACY ? process.env.LEGACY.toUpperCase() : "unset")',
  () => '(process.env.LEGACY = (process.env.LEGACY ?? "") + "x")',
  () => "String(delete process.env.LEGACY)",
  () => "(() => { const { cwd: here } = process; return here(); })()",
];

/** Ways to join two expressions. Some hide a global, or a name that the migration would like to use. */
const joins: ((a: string, b: string) => string)[] = [
  (a, b) => `${a} + ${b}`,
  (a, b) => `((${a}).length % 2 ? ${b} : "even")`,
  (a, b) => `[${a}, /* between */ ${b}].join("|")`,
  (a, b) => `((Date: { now(): string }) => Date.now())({ now: () => ${a} }) + ${b}`,
  (a, b) => `(function (P = ${a}) { return P + ${b}; })()`,
  (a, b) => `(<Clock,>(clock: Clock) => clock)(${a}) + ${b}`,
  (a, b) => `new (class { first = ${a}; get both() { return this.first + ${b}; } })().both`,
];

/** Ways to declare code that gives `value`, and then to run it. `false` marks those that cannot be templates. */
const shapes: [declare: (name: string, value: string) => string, run: (name: string) => string, isTemplate: boolean][] =
  [
    [(f, v) => `function ${f}(): string {\n  return ${v};\n}`, (f) => `${f}()`, true],
    [(f, v) => `function ${f}() { return ${v}; }`, (f) => `[0].map(${f}).join()`, true],
    [(f, v) => `const ${f} = () => ${v};`, (f) => `${f}.call(undefined)`, true],
    [(f, v) => `const ${f} = (): string =>\n  ${v};`, (f) => `${f}()`, true],
    [(f, v) => `const ${f} = function (text = ${v}) {\n  return text;\n};`, (f) => `${f}()`, true],
    [
      (f, v) => `function ${f}<V>(x: V) {\n  // A comment.\n  return x + (${v});\n}`,
      (f) => `${f}<string>("g") + ${f}("h")`,
      true,
    ],
    [
      (f, v) =>
        `function ${f}(x: number): string;\nexport function ${f}<V>(x: V[]): string;\nexport function ${f}(x: unknown) {\n  return x + (${v});\n}`,
      (f) => `${f}(1) + ${f}<number>([2])`,
      true,
    ],
    [(f, v) => `function* ${f}() {\n  yield ${v};\n}`, (f) => `[...${f}()].join()`, true],
    [(f, v) => `class ${f} {\n  get value() {\n    return ${v};\n  }\n}`, (f) => `new ${f}().value`, true],
    [
      (f, v) => `class ${f} {\n  value = ${v};\n  static make() { return new ${f}(); }\n}`,
      (f) => `${f}.make().value`,
      true,
    ],
    [
      (f, v) => `class ${f} {\n  constructor(readonly value = ${v}) {}\n}`,
      (f) => `new (class extends ${f} {})().value`,
      true,
    ],
    [
      (f, v) => `class ${f} {\n  static run() { return this.inner(); }\n  static inner() {\n    return ${v};\n  }\n}`,
      (f) => `${f}.run()`,
      true,
    ],
    [(f, v) => `const ${f} = { run: ${f}_ };\nfunction ${f}_() {\n  return ${v};\n}`, (f) => `${f}.run()`, true],
    [(f, v) => `const ${f} = {\n  run() {\n    return ${v};\n  },\n};`, (f) => `${f}.run()`, false],
    [(f, v) => `const ${f}: () => string = () => ${v};`, (f) => `${f}()`, false],
    [(f, v) => `let ${f} = () => ${v};`, (f) => `${f}()`, false],
    [(f, v) => `class ${f} {\n  static get value() {\n    return ${v};\n  }\n}`, (f) => `${f}.value`, false],
    [(f, v) => `namespace ${f} {\n  export const run = () => ${v};\n}`, (f) => `${f}.run()`, false],
  ];

type Expression = { touch: number } | { callee: number } | { join: number; parts: [Expression, Expression] };

const index = (list: readonly unknown[]) => fc.nat({ max: list.length - 1 });
const { expression } = fc.letrec<{ expression: Expression }>((tie) => ({
  expression: fc.oneof(
    { maxDepth: 2 },
    fc.record({ touch: index(touches) }),
    fc.record({ callee: fc.nat({ max: 20 }) }),
    fc.record({ join: index(joins), parts: fc.tuple(tie("expression"), tie("expression")) }),
  ),
}));

const moduleSpec = fc.record({
  style: fc.constantFrom(...Object.values(styles)),
  units: fc.array(fc.record({ shape: index(shapes), value: expression }), { minLength: 1, maxLength: 3 }),
  byNamespace: fc.boolean(),
  hasSemicolons: fc.boolean(),
  newLine: fc.constantFrom("\n", "\r\n"),
});

export interface LegacyProgram {
  /** By name. The last exports `entry`, which runs everything. */
  modules: Record<string, string>;
  /** A policy argument to `entry` must reach every use. */
  isAllTemplates: boolean;
}

export const legacyProgram: fc.Arbitrary<LegacyProgram> = fc
  .array(moduleSpec, { minLength: 1, maxLength: 3 })
  .map((specs) => {
    const units: { module: number; name: string; shape: number }[] = [];
    let isAllTemplates = true;
    const modules = specs.map(({ style, units: own, byNamespace, hasSemicolons, newLine }, module) => {
      const imports = new Set<string>();
      const runOf = ({ module: home, name, shape }: (typeof units)[number]): string => {
        if (home === module) return shapes[shape][1](name);
        imports.add(`import ${byNamespace ? `* as m${home}` : `{ ${name} }`} from "./m${home}.js";`);
        return shapes[shape][1](byNamespace ? `m${home}.${name}` : name);
      };
      const print = (node: Expression): string => {
        if ("join" in node) return joins[node.join](print(node.parts[0]), print(node.parts[1]));
        if ("touch" in node) return touches[node.touch](style.names);
        return units.length > 0 ? runOf(units[node.callee % units.length]) : '"none"';
      };
      const body = own.map(({ shape, value }) => {
        const name = `unit${units.length}`;
        const [declare, , isTemplate] = shapes[shape];
        const expression = print(value);
        // Narrowing in a default value or a field takes the selected binding.
        const narrowsInDefault = /(?:text|value) = @/.test(declare("", "@")) && expression.includes("LEGACY ? ");
        isAllTemplates &&= isTemplate && !narrowsInDefault;
        const text = `export ${declare(name, expression)}`;
        units.push({ module, name, shape });
        return text;
      });
      if (module === specs.length - 1)
        body.push(`export const entry = () => [performance.now(), ${units.map(runOf).join(", ")}];`);
      const text = [...imports, ...style.head, "", ...body, ""].join("\n");
      return [`m${module}`, (hasSemicolons ? text : text.replace(/;$/gm, "")).replaceAll("\n", newLine)];
    });
    return { modules: Object.fromEntries(modules), isAllTemplates };
  });
