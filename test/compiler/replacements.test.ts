// A linked copy stands in for a table's entry or a static method only while nothing else has taken its place.
import { testPrograms, type Case } from "./programs.js";

const header = `+const own = <T extends Env>() => who();
  const given = function (this: any) { return "given" + (this?.id ?? ""); };`;
const inherited = (outside: string, inside: string, printed = "given"): Case => [
  `${header} ${outside} function outer<T extends Env>() { ${inside} } console.log(outer<typeof memory>());`,
  printed,
];
const opens = "class A { static open<T extends Env>() { return who(); } static go<T extends Env>() { return USE; } }";
const overridden = (use: string, override: string, printed: string): Case => [
  `${header} ${opens.replace("USE", use)} class B extends A { ${override} } class C extends B {}
   console.log(A.go<typeof memory>(), C.go<typeof memory>());`,
  `memory ${printed}`,
];

testPrograms({
  "a later spread": inherited("const t = { own, ...[{ own: given }][0] };", "return t.own();"),
  "a later spread that lacks it": inherited("const t = { own, ...[{}][0] };", "return t.own();", "memory"),
  "a later spread in a local": inherited(
    "const t = { own };",
    "const o = { ...t, ...[{ own: given }][0] }; return o.own();",
  ),
  "a later computed key": inherited('const t = { own, ["o" + "wn"]: given };', "return t.own();"),
  "Object.assign": inherited(
    "const t = { own }; Object.assign(t, { own: given, id: 1 });",
    "return t.own();",
    "given1",
  ),
  "an assignment through an alias": inherited("const t = { own }, u = t; u.own = given;", "return t.own();"),
  "an entry that was taken after it": inherited(
    "const t = { own }, u = t; u.own = given; const f = t.own;",
    "return f();",
  ),
  "an entry that is destructured": inherited(
    "const t = { own }, u = t; u.own = given;",
    "const { own: f } = t; return f();",
  ),
  "an entry as a value": inherited("const t = { own }, u = t; u.own = given;", "return [t.own][0] === given;", "true"),
  "an entry that is deleted": inherited(
    'const t = { own }; Reflect.deleteProperty(t, "own");',
    "return t.own?.();",
    "undefined",
  ),
  "a class in a table": inherited(
    'class K<T extends Env> {} const t = { K }; Object.assign(t, { K: class { id = "given" } });',
    "return (new t.K() as any).id;",
  ),
  "a policy argument for a replaced entry": [
    `${header} const t = { own }; Object.assign(t, { own: given });
     try { t.own<typeof memory>(); } catch (error) { console.log(/annot give a binding to given/.test(String(error))); }`,
    "true",
  ],
  "an entry that is exported": [
    `+import first, { kept, taken, replaced } from "./table.js";
     console.log(first<typeof memory>(), kept<typeof memory>(), taken<typeof memory>());
     try { replaced<typeof memory>(); } catch (error) { console.log(/annot give a binding to given/.test(String(error))); }`,
    "memory memory memory true",
    {
      "table.ts": `${header} const t = { own, other: own }; Object.assign(t, { other: given });
        export const kept = t.own, replaced = t.other, { own: taken } = t; export default t.own;`,
    },
  ],
  "a plain override of a static method": overridden("this.open()", 'static open() { return "given"; }', "given"),
  "an override by a field": overridden("this?.open()", "static open = given;", "given"),
  "an override behind an alias of this": overridden(
    '(() => { const self = this; return self["open"](); })()',
    "static open = given;",
    "given",
  ),
  "an override that is a template": overridden(
    "this.open()",
    'static open<T extends Env>() { return "B" + who(); }',
    "Bmemory",
  ),
  "an assignment to a static method": [
    `${header} ${opens.replace("USE", "A.open()")} A.open = given; console.log(A.go<typeof memory>());`,
    ["PB2015", "given"],
  ],
});
