// Inside a template, a local or an inner name holds an instantiation. A written argument must still decide.
import { testPrograms, type Case } from "./programs.js";

const header = `+import type * as normal from "../../bindings/env/normal.js";
  import * as shared from "../shared/who.js";
  const own = <T extends Env>() => who();
  function declared<T extends Env>() { return who(); }
  class Box<T extends Env> { who() { return who(); } static open<T extends Env>() { return who(); } }
  class Plain { static open<T extends Env>() { return who(); } }
  const table = { own };`;

/** `use` has `ARGUMENT` for the type arguments, and is tried with each way to ask for a binding. */
function held(locals: string, use: string, refusal?: string): Case {
  const uses = ["<typeof normal>", "<Env>", "<typeof memory>", "<T>", ""].map((one) => use.replace("ARGUMENT", one));
  const main = `${header}
    async function outer<T extends Env>() { ${locals} return [${uses.join(", ")}].join(); }
    console.log(await outer<typeof memory>(), await outer());`;
  const printed = "normal,normal,memory,memory,memory normal,normal,memory,normal,normal";
  return [main, refusal ? [refusal, printed] : printed];
}

const again = (call: string) =>
  `again ? [${call}<typeof normal>(false), ${call}<Env>(false), ${call}(false)].join() : who()`;
const run = (call: string) => `console.log(${call}<typeof memory>(true));`;

testPrograms({
  "an alias of the file's own template": held("const f = own;", "fARGUMENT()"),
  "an alias of a declaration": held("const f = declared;", "fARGUMENT()"),
  "an alias of an import": held("const f = who;", "fARGUMENT()"),
  "an alias of an alias": held("const g = who, f = g;", "fARGUMENT()"),
  "an alias of a namespace's member": held("const f = shared.who;", "fARGUMENT()"),
  "an alias of a namespace": held("const m = shared;", "m.whoARGUMENT()"),
  "an alias of a table": held("const t = table;", "t.ownARGUMENT()"),
  "a member that is taken from a module": held('const { who: f } = await import("../shared/who.js");', "fARGUMENT()"),
  "an alias that is used in a closure": held("const f = who;", "(() => fARGUMENT())()"),
  "an alias that is instantiated, and called later": held("const f = who;", "[fARGUMENT][0]()"),
  "a property": held("const o = { run: own };", "o.runARGUMENT()"),
  "a shorthand property": held("const o = { own };", "o.ownARGUMENT()"),
  "a spread property": held("const o = { run: own }, p = { ...o };", "p.runARGUMENT()"),
  "a destructured property": held("const o = { run: own }; const { run } = o;", "runARGUMENT()"),
  "a property that holds an import": held("const o = { run: who };", "o.runARGUMENT()", "PB2015"),
  "an alias of a class": held("const C = Box;", "new CARGUMENT().who()"),
  "an alias of an imported class": held("const C = Job;", "new CARGUMENT().who()"),
  "a class in a property": held("const o = { Box };", "new o.BoxARGUMENT().who()"),
  "a static method of an aliased class": held("const C = Box;", "C.openARGUMENT()"),
  "a static method of a class in a property": held("const o = { Box };", "o.Box.openARGUMENT()"),
  "a static method of an aliased plain class": held("const C = Plain;", "C.openARGUMENT()"),
  "a static method of a plain class in a property": held("const o = { Plain };", "o.Plain.openARGUMENT()"),
  "a static method that is destructured": held("const { open } = Plain;", "openARGUMENT()", "PB2015"),
  "a static method that is destructured from a template": held("const { open } = Box;", "openARGUMENT()", "PB2015"),
  "a namespace in a property": held("const o = { shared };", "o.shared.whoARGUMENT()"),
  "a namespace that is spread": held("const o = { ...shared };", "o.whoARGUMENT()", "PB2015"),
  "a table that is spread": held("const o = { ...table };", "o.ownARGUMENT()"),
  "a table in a property": held("const o = { table };", "o.table.ownARGUMENT()"),
  "a table that is destructured": held("const { own: f } = table;", "fARGUMENT()"),
  "a namespace that is destructured": held("const { who: f } = shared;", "fARGUMENT()"),
  "an alias of a static method": held("const f = Box.open;", "fARGUMENT()"),
  "an alias where the template's name is hidden": held("const f = own;", "((own) => fARGUMENT())(0)"),
  "an alias where an import's name is hidden": held("const f = who;", "((who) => fARGUMENT())(0)"),
  "an alias where a namespace is hidden": held("const f = shared.who;", "((shared) => fARGUMENT())(0)", "PB2015"),

  "an instantiation in a local keeps its binding": [
    `${header} function outer<T extends Env>() { const f = who<typeof normal>, o = { f, C: Box<typeof normal> }; return f() + o.f() + new o.C().who(); }
     console.log(outer<typeof memory>());`,
    "normalnormalnormal",
  ],
  "a local's property that is replaced": [
    `${header} function outer<T extends Env>() { const o = { run: who }; const first = o.run(); o.run = () => "plain"; return first + o.run(); }
     console.log(outer<typeof memory>());`,
    "memoryplain",
  ],
  "a static method runs in the class that its argument asks for, through an alias too": [
    `${header} class Self<T extends Env> { who() { return who(); } static make<T extends Env>() { return new this().who(); } }
     function outer<T extends Env>() { const C = Self; return [C.make<typeof normal>(), C.make<Env>(), C.make()].join(); }
     console.log(outer<typeof memory>());`,
    "normal,normal,memory",
  ],
  "an alias in a static block": [
    `${header} class Self<T extends Env> { static seen = ""; static { const f = who; this.seen = f<typeof normal>() + f<Env>() + f(); } }
     console.log((Self<typeof memory>).seen);`,
    "normalnormalmemory",
  ],
  "an alias of the template itself": [
    `${header} function self<T extends Env>(again: boolean): string { const f = self; return ${again("f")}; } ${run("self")}`,
    "normal,normal,memory",
  ],
  "a function expression's inner name": [
    `${header} const self = function inner<T extends Env>(again: boolean): string { return ${again("inner")}; }; ${run("self")}`,
    "normal,normal,memory",
  ],
  "an inner name that is also the outer one": [
    `${header} const self = function self<T extends Env>(again: boolean): string { return ${again("self")}; }; ${run("self")}`,
    "normal,normal,memory",
  ],
  "an inner name where the outer one is hidden": [
    `${header} const self = function inner<T extends Env>(again: boolean, self = 0): string { return ${again("inner")}; }; ${run("self")}`,
    "normal,normal,memory",
  ],
  "a class expression's inner name that is also the outer one": [
    `${header} const Self = class Self<T extends Env> { who() { return who(); } other() { return new Self<typeof normal>().who() + new Self().who(); } };
     console.log(new Self<typeof memory>().other());`,
    "normalmemory",
  ],
  "the inner name of a default export": [
    `+import self from "./self.js"; ${run("self")}`,
    ["PB2015", "normal,normal,memory"],
    {
      "self.ts": `${header} export default (function inner<T extends Env>(again: boolean): string { return ${again("inner")}; });`,
    },
  ],
  "this, in a static method of a class template": [
    `${header} class Self<T extends Env> { who() { return who(); } static other() { return new this<typeof normal>().who() + new this<Env>().who() + new this().who(); } }
     console.log((Self<typeof memory>).other());`,
    "normalnormalmemory",
  ],
});
