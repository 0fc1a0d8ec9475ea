import { readdirSync } from "node:fs";
import ts from "typescript";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Compiler } from "../../src/compiler/index.js";
import { decidingImports } from "../../src/compiler/short-cut.js";
import { tsconfig } from "../support/project.js";
import { clockProject } from "./compile.js";

const project = clockProject({
  "tsconfig.json": tsconfig({ mode: "test" }),
  "src/a.ts": `import type { Clock } from "../bindings/clock/policy.js";
    export { stamp as load, stamp as default } from "./stamp.js";
    export { policy as bind } from "policybind";
    export type { Clock as Time };
    export type Frozen = Readonly<Clock>;
    export type Fake = typeof import("../bindings/clock/normal.js");
    export interface Row {}
    export type List<V> = V[];
    export const plain = <V>(value?: V) => value;
    export class Box { static open<T extends Clock>() {} }`,
});
const [short, long] = [true, false].map(
  (takesShortCut) => new Compiler({ project: project.path("tsconfig.json"), typescript: ts, takesShortCut }),
);

/** Asserts that both ways agree, and says whether the file is bound or refused. */
function matters(text: string, file = "src/subject.tsx"): boolean {
  const [fast, slow] = [short, long].map((compiler) => compiler.compile(project.path(file), text));
  assert.equal([fast.output, fast.diagnostics], [slow.output, slow.diagnostics], `${file}: ${text}`);
  return slow.output !== undefined || slow.diagnostics.length > 0;
}

const header =
  'import { Box, bind, load, plain, type Fake, type Frozen, type List, type Row, type Time } from "./a.js";\n';
// A space stands wherever the language allows a gap.
const uses = [
  "load < Fake > ( ) ;",
  "load ?. < Fake > ( ) ;",
  "load < any > ( ) ;",
  "load < Row extends string ? Fake : never > ( ) ;",
  "( load ) < Fake > ( ) ;",
  "const f = load < Fake > ;",
  "new load < Fake > ( ) ;",
  "load < Fake > `` ;",
  "bind < Time > ( ) . now ( ) ;",
  "Box . open < Fake > ( ) ;",
  'Box [ "open" ] < Fake > ( ) ;',
  "const alias = ( load ) ; alias < Fake > ( ) ;",
  "const é = load , éf = é ; éf < Fake > ( ) ;",
  "const \\u0066 = load ; f < Fake > ( ) ;",
  "const { open } = Box ; open < Fake > ( ) ;",
  "const table = { return : load } ; table . return < Fake > ( ) ;",
  "class A extends Box { static make ( ) { this . open < Fake > ( ) ; } }",
  "function own < V > ( ) { } { const own = load ; own < Fake > ( ) ; }",
  "function open < V > ( ) { } Box . open < Fake > ( ) ;",
  "function f ( plain = load ) { plain < Fake > ( ) ; }",
  "for ( const run of [ load ] ) run < Fake > ( ) ;",
  "plain ( load ) < Fake > ( ) ;",
  "[ load ] [ 0 ] < Fake > ( ) ;",
  "const Load = load ; < Load < Fake > /> ;",
  'import other from "./a.js" ; other < Fake > ( ) ;',
  'import { load as other } from "./a.js" ; other < Fake > ( ) ;',
  'import * as all from "./a.js" ; all . load < Fake > ( ) ;',
  'import { lost } from "~/lost" ; lost < Fake > ( ) ;',
  'const { load : late } = await import ( "./a.js" ) ; late < Fake > ( ) ;',
  'require ( "./a.js" ) . load < Fake > ( ) ;',
  "function f < T extends Time > ( ) { }",
  "function f < V , const T extends Time = Time > ( ) { }",
  "function f < T extends Frozen > ( ) { }",
  "function f < T extends Row & Time > ( ) { }",
  'function f < T extends import ( "./a.js" ) . Time > ( ) { }',
  "interface Own extends Time { } class A < T extends Own > { }",
  "{ type Row = Time ; class A < T extends Row > { } }",
  "{ interface Row extends Time { } class A < T extends Row > { } }",
];
const gaps = ["\n", "\u00a0", " /* class */ ", " // a = \n", " // a = \r", " // type\n  "];

test("the short cut changes no result, however a use is spaced", () => {
  for (const use of uses) {
    const tight = use.replace(/(?<![\wé]) | (?![\wé\\])/g, "");
    assert.ok(matters(header + tight), tight);
    assert.ok(matters(`${header}${use.replace(/" ;/, '";\n')}`), use);
    // Only the gaps around these decide anything.
    for (const { index } of use.matchAll(/ (?=<|extends|[^ ]+ (?:<|extends))|(?<=<|extends|type|interface) /g))
      for (const gap of gaps) matters(header + use.slice(0, index) + gap + use.slice(index + 1));
  }
});

test("nor when an import is only in a comment", () => {
  const hidden =
    '/*\nimport { plain as f, type Row } from "./a.js"\n*/ import { load as f, /**/ type Time as Row } from "./a.js";';
  assert.ok(matters(`${hidden} f<any>();`));
  assert.ok(matters(`${hidden} class A<T extends Row> {}`));
});

test("nor for the samples", () => {
  project.copy("test/compiler/fixtures/samples", "samples");
  const files = readdirSync(project.path("samples"), { recursive: true, encoding: "utf8" });
  const sources = files.filter((file) => /\.[cm]?tsx?$/.test(file)).map((file) => `samples/${file}`);
  assert.ok(sources.filter((file) => matters(project.read(file), file)).length > 30);
});

test("ordinary code is not parsed", () => {
  const ordinary = [
    "for (let i = 0; i < load.length; i++) load(i <= 1);",
    "const a: Promise<List<Fake>> = new Map<string, number>(); load(a);",
    "export function first<V extends string>(all: V[]) { return load(all); }",
    "export class A extends Box {}",
    "class A<V extends Row> { get<K extends keyof V>(key: K) { return plain<Fake>(); } }",
    "export function* chunks<V>(all: V[]): Generator<V[]> {}",
    "/** A Cache for rows. */ export class Cache<V> {} new Cache<Fake>();",
    "const view = () => (\n  <ul>\n    <li>{load()}</li>\n  </ul>\n);",
  ];
  for (const code of ordinary) {
    const path = project.path("src/subject.tsx");
    assert.ok(
      decidingImports(path, header + code)?.every((one) => short.summarise(path, one).isOrdinary),
      code,
    );
    assert.not.ok(matters(header + code), code);
  }
});

test.run();
