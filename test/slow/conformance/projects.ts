import type { Files } from "../../support/project.js";

/** A program whose src/main.ts exports `seen`. A file that starts with `BOUND` gets something to bind. */
export interface Sample {
  readonly name: string;
  readonly typescript?: "5.9" | "6" | "7";
  readonly type: "module" | "commonjs";
  readonly manifest?: object;
  readonly options: object;
  readonly files: Files;
  /** Node cannot run what tsc emits for it, since tsc leaves specifiers as they are written. */
  readonly needsResolving?: boolean;
  /** Hosts that it is not for. */
  readonly except?: readonly string[];
  /** What a host that resolves by itself may stop with. */
  readonly refusal?: string;
}

const exporting = (...paths: string[]): Files =>
  Object.fromEntries(paths.map((path) => [path, `export const from = ${JSON.stringify(path)};\n`]));

const semantics = `
class Base { inherited?: string = "kept"; }
class Fields extends Base { declared?: number; constructor(public given = 1) { super(); } }
function isStrict(): boolean {
  try { (Object.freeze({ a: 1 }) as { a: number }).a = 2; return false; } catch { return true; }
}
export const seen = { keys: Object.keys(new Fields()).sort(), isStrict: isStrict() };`;

const ofEmit: Files = {
  "src/bound.ts": `BOUND${semantics}`,
  "src/plain.ts": semantics,
  "src/main.ts": `
    import { seen as bound } from "./bound.js";
    import { seen as plain } from "./plain.js";
    export const seen = { bound, plain };`,
};

const decorated = `
import { Dependency, Kind, Level, Options, Id, Ids } from "./types.js";
export const seen: string[] = [];
Object.assign(Reflect, {
  metadata: (key: string, value: any) => () => void seen.push(key + " " + [value].flat().map((type) => type?.name)),
});
const marked = (..._: unknown[]): void => {};
@marked
export class Service {
  @marked kind?: Kind;
  constructor(a: Dependency, b: Options, c: Kind, d: Id, e: Ids, f: Level, g: Date) {}
  @marked async load(): Promise<Id> { return ""; }
}`;

export const samples: Sample[] = [
  {
    name: "extension order, paths, moduleSuffixes and rootDirs",
    type: "module",
    needsResolving: true,
    except: ["webpack"],
    options: {
      ...{ module: "esnext", moduleResolution: "bundler", jsx: "react", target: "es2022" },
      ...{ rootDirs: ["src", "generated"], moduleSuffixes: [".node", ""], paths: { "@/*": ["./src/deep/*"] } },
    },
    files: {
      ...exporting("src/x.ts", "src/x.node.ts", "src/y.ts", "src/y.tsx", "src/z.ts", "src/z/index.ts"),
      ...exporting("generated/g.ts", "src/deep/d.ts", "src/folder/index.tsx"),
      "src/main.ts": `BOUND
        import { from as x } from "./x"; import { from as y } from "./y"; import { from as z } from "./z";
        import { from as g } from "./g"; import { from as d } from "@/d"; import { from as f } from "./folder";
        export const seen = [x, y, z, g, d, f];`,
    },
  },
  {
    name: "old output beside the sources",
    type: "module",
    refusal: "PB4204",
    options: { module: "nodenext", target: "es2022" },
    files: {
      ...exporting("src/a.js", "src/b.mjs", "src/b.mts"),
      "src/a.ts": `BOUND export const from = "src/a.ts";`,
      "src/main.ts": `import { from as a } from "./a.js"; import { from as b } from "./b.mjs"; export const seen = [a, b];`,
    },
  },
  ...(["module", "commonjs"] as const).map((type) => ({
    name: `conditions, and imports that point into outDir, as ${type}`,
    type,
    needsResolving: true,
    except: ["webpack"],
    manifest: {
      imports: { "#kind": { special: "./src/special.ts", default: "./src/usual.ts" }, "#built/*": "./out/src/*.js" },
    },
    options: { module: "nodenext", target: "es2022", customConditions: ["special"] },
    files: {
      ...exporting("src/special.ts", "src/usual.ts", "src/new.ts", "out/src/new.js"),
      "src/main.ts": `BOUND
        import { from as kind } from "#kind"; import { from as built } from "#built/new";
        export const seen = [kind, built];`,
    },
  })),
  {
    name: "class fields that are assigned",
    type: "module",
    options: { module: "nodenext", target: "es2020", strict: false },
    files: ofEmit,
  },
  ...(["5.9", "6", "7"] as const).map((typescript) => ({
    name: `strictness and class fields by the defaults of TypeScript ${typescript}`,
    typescript,
    type: "commonjs" as const,
    options: { module: "commonjs" },
    files: ofEmit,
  })),
  {
    name: "a called namespace by the defaults of TypeScript 5.9",
    typescript: "5.9",
    type: "commonjs",
    // They take ES modules, where no namespace can be called.
    except: ["Rollup", "webpack"],
    options: { module: "commonjs", target: "es2021" },
    files: {
      "node_modules/callable/index.js": `module.exports = () => "called";`,
      "node_modules/callable/index.d.ts": `declare function f(): string; declare namespace f {} export = f;`,
      "src/main.ts": `BOUND import * as callable from "callable"; export const seen = callable();`,
    },
  },
  {
    name: "decorator metadata and an ambient const enum",
    type: "commonjs",
    options: { module: "nodenext", target: "es2022", experimentalDecorators: true, emitDecoratorMetadata: true },
    files: {
      "src/types.ts": `
        export class Dependency {}
        export interface Options { a: number }
        export enum Kind { A = "a" }
        export enum Level { Low }
        export type Id = string;
        export type Ids = Id[];`,
      "src/globals.d.ts": "declare const enum Ambient { One = 1 }",
      "src/bound.ts": `BOUND${decorated}`,
      "src/plain.ts": decorated,
      "src/main.ts": `
        import { seen as bound } from "./bound.js";
        import { seen as plain } from "./plain.js";
        export const seen = { bound, plain, ambient: Ambient.One };`,
    },
  },
];
