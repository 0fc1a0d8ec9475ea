import { test } from "uvu";
import * as assert from "uvu/assert";
import { decidingImports, mayNeedCompiling } from "../../src/compiler/scan.js";

const importing = (code: string) =>
  `import { load, type Fake } from "./a.js";\nimport * as all from "./b.js";\n${code}`;

test("every way of using a policy gets past the text scan", () => {
  const uses = [
    "load<Fake>();",
    "load<\n  Fake\n>();",
    "load < Fake > ();",
    "load /* why */ <Fake>();",
    "load?.<Fake>();",
    "load<Other extends string ? Fake : never>();",
    "(load)!<Fake>();",
    "new load<Fake>();",
    "class A extends load<Fake> {}",
    "all.load<Fake>();",
    'all["load"]<Fake>();',
    "const other = load; other<Fake>();",
    "const { load: other } = all; other<Fake>();",
    "class A extends load {}; A.open<Fake>();",
    "const a = new Map<string, number>(); load<Fake>();",
    "class A extends load { static make() { return new this<Fake>(); } }",
    "function own<V>() {} { const own = load; own<Fake>(); }",
    "function open<V>() {} all. /* why */ open<Fake>();",
    "function f(Fake = load) { Fake<Other>(); }",
    '// import type { load } from "./old.js";\nload<Fake>();',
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
    "export const limit = 5;",
    "class A<V> { get<K extends keyof V>(key: K) { return all.get; } }",
    "class Cache<V> {} new Cache<Fake>(); const { size } = all.sizes;",
    "function parse(): Fake<number> { return all.parse(); }",
  ];
  for (const code of ordinary) assert.not.ok(mayNeedCompiling("a.ts", importing(code)), code);
  assert.not.ok(mayNeedCompiling("a.d.ts", 'import { policy } from "policybind";'));
});

test("a constraint is left to its import only where nothing else could give it a meaning", () => {
  const renamed = 'import type { A as B } from "./c.js";\nclass Store<E extends B> {}';
  assert.equal(decidingImports(renamed), [{ specifier: "./c.js", name: "A", isTypeOnly: true }]);
  const doubtful = [
    "function f<T extends Fake & Other>() {}",
    "function f<T extends all.Fake>() {}",
    "function f<T extends Undeclared>() {}",
    "function f<T extends Fake>() { load<T>(); }",
    "function outer() { type Fake = Other; function f<T extends Fake>() {} }",
    '// import { Fake } from "./old.js";\nfunction f<T extends Fake>() {}',
  ];
  for (const code of doubtful) assert.is(decidingImports(importing(code)), undefined, code);
});

test.run();
