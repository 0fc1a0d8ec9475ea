import { test } from "uvu";
import * as assert from "uvu/assert";
import { mayNeedCompiling } from "../../src/compiler/scan.js";

const importing = (code: string) =>
  `import { load, type Fake } from "./a.js";\nimport * as all from "./b.js";\n${code}`;

test("every way of using a policy gets past the text scan", () => {
  const uses = [
    "load<Fake>();",
    "load<\n  Fake\n>();",
    "load < Fake > ();",
    "load /* why */ <Fake>();",
    "load?.<Fake>();",
    "(load)!<Fake>();",
    "new load<Fake>();",
    "class A extends load<Fake> {}",
    "all.load<Fake>();",
    'all["load"]<Fake>();',
    "const other = load; other<Fake>();",
    "const { load: other } = all; other<Fake>();",
    "class A extends load {}; A.open<Fake>();",
    "const a = new Map<string, number>(); load<Fake>();",
    "function f<T extends Fake>() {}",
    "function f<V, const /* why */ T\n  extends Fake>() {}",
    "const é = <Ü extends Fake>() => {};",
  ];
  for (const code of uses) assert.ok(mayNeedCompiling("a.ts", importing(code)), code);
  assert.ok(mayNeedCompiling("a.ts", 'const { f } = await import("./a.js"); f<Fake>();'));
  assert.ok(mayNeedCompiling("a.js", "export let state = 0;"));
});

test("ordinary code does not", () => {
  const ordinary = [
    "for (let i = 0; i < load.length; i++) load(i << 1);",
    "const a: Promise<Array<Fake>> = new Map<string, number>(); load(a);",
    "export function first<V extends string>(all: V[]) { return load(all); }",
    "export class A extends load {}",
  ];
  for (const code of ordinary) assert.not.ok(mayNeedCompiling("a.ts", importing(code)), code);
  assert.not.ok(mayNeedCompiling("a.d.ts", 'import { policy } from "policybind";'));
});

test.run();
