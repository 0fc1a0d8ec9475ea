// A written policy argument binds or stops the build, however the template travelled. Other generics stay as they are.
import { testPrograms, type Case } from "./programs.js";

const refused = (main: string, files?: Case[2]): Case => [`+${main}`, "PB2016", files];
const memoize = "const memoize = <F extends () => unknown>(f: F): F => (() => f()) as F;";
const ordinary = "const make = <V>(value?: V) => 'ordinary';";
const who = '"../shared/who.js"';

testPrograms({
  "a spread": [
    "+const base = { who }; const api = { ...base }; console.log(api.who<typeof memory>());",
    ["PB2015", "memory"],
  ],
  "a spread of the file's own template": [
    "+const own = <T extends Env>() => who(); const base = { own }; const api = { ...base }; console.log(api.own<typeof memory>());",
    "memory",
  ],
  "a spread that replaces a template": [
    `+${ordinary} const own = <T extends Env>() => who(); const more = { own: make }; const api = { own, ...more }; console.log(api.own<typeof memory>());`,
    "ordinary",
  ],
  "a property that is assigned": [
    "+const a = <T extends Env>() => 'a', b = <T extends Env>() => who(); const api = { run: a }; api.run = b; console.log(api.run<typeof memory>());",
    ["PB2015", "memory"],
  ],
  "a property that needs its object": [
    "+function id<T extends Env>(this: any) { return this.name + who(); } const api = { name: 'x', id }; console.log(api.id<typeof memory>());",
    ["PB2015", "xmemory"],
  ],
  "import().then": [`+console.log(await import(${who}).then((m) => m.who<typeof memory>()));`, "memory"],
  "import().then, inherited": [
    `+const lazy = <T extends Env>() => import(${who}).then(({ who }) => who()); console.log(await lazy<typeof memory>(), await lazy());`,
    "memory normal",
  ],
  "Promise.all of imports, inherited": [
    `+const both = async <T extends Env>() => { const [{ who }] = await Promise.all([import(${who}), import("node:os")]); return who(); };
     console.log(await both<typeof memory>());`,
    "memory",
  ],
  "a destructured import, exported again": [
    '+import { late } from "./late.js"; console.log(late<typeof memory>());',
    "memory",
    { "late.ts": `export const { who: late } = await import(${who});` },
  ],
  "an alias in parentheses, with an imported argument": [
    `import type { Memory } from "./types.js"; import { who } from ${who}; const alias = (who); console.log(alias<Memory>());`,
    "memory",
    { "types.ts": "+export type Memory = typeof memory;" },
  ],
  "an alias that is exported with an assertion": [
    '+import { again } from "./again.js"; console.log(again<typeof memory>());',
    "memory",
    { "again.ts": `import { who } from ${who}; export const one = 1, again = (who)!;` },
  ],
  "?:": refused("(process.pid ? who : who)<typeof memory>();"),
  "??": refused("const given = undefined; (given ?? who)<typeof memory>();"),
  "a wrapper": refused(`${memoize} memoize(who)<typeof memory>();`),
  "a wrapper in another module, given an object": refused(
    'import { cached } from "./cached.js"; const fake = { who: () => "" }; cached<typeof fake>();',
    { "cached.ts": `+${memoize} export const cached = memoize(who);` },
  ),
  "a wrapper inside a template": refused(
    `${memoize} const cached = memoize(who); const f = <T extends Env>() => cached<T>();`,
  ),
  "a wrapper with the template's type": refused("const logged: typeof who = () => who(); logged<typeof memory>();"),
  "a function that is cast to it": refused('import { cast } from "./cast.js"; cast<typeof memory>();', {
    "cast.ts": "+function plain() { return who(); } export const cast = plain as typeof who;",
  }),
  "a generic wrapper with that type": refused("const logged: typeof who = <V>() => who(); logged<typeof memory>();"),
  "an object's own method": refused("const api = { who, run() { return this.who<typeof memory>(); } };"),
  "a lazy component": refused(`const lazy = (load: any) => load; lazy(() => import(${who}))<typeof memory>();`),
  "a record": refused("const f = (all: Record<string, typeof who>) => all.first<typeof memory>();"),
  "an index signature": refused("const f = (all: { [name: string]: typeof who }) => all.first<typeof memory>();"),
  "a generic box": refused(
    "interface Ref<V> { current: V } const f = (ref: Ref<typeof who>) => ref.current<typeof memory>();",
  ),
  "a static field": refused("class Tools { static run = who; } Tools.run<typeof memory>();"),
  "a default export that wraps": refused('import cached from "./cached.js"; cached<typeof memory>();', {
    "cached.ts": `+${memoize} export default memoize(who);`,
  }),
  "a wrapped component": refused('import "./view.js";', {
    "view.tsx": "+const memo = <C,>(c: C) => c; const Who = memo(who); <Who<typeof memory> />;",
  }),
  "a promisified template": refused('import { promisify } from "node:util"; promisify(who)<typeof memory>();'),
  "a generator": refused("function* all() { yield who; } for (const run of all()) run<typeof memory>();"),
  "a member of a namespace": refused(
    `${memoize} namespace Kit { export const run = memoize(who); } Kit.run<typeof memory>();`,
  ),
  "a wrapped class": refused("const logged = <C>(c: C) => c; const Logged = logged(Job); new Logged<typeof memory>();"),
  "a wrapped base class": refused("const mix = <C>(c: C) => c; class A extends mix(Job)<typeof memory> {}"),
  "a bound function": refused("who.bind(null)<typeof memory>();"),
  "an array": refused("[who][0]<typeof memory>();"),
  "a loop": refused("for (const step of [who]) step<typeof memory>();"),
  "a loop over entries": refused(
    "const all = { who }; for (const [, run] of Object.entries(all)) run<typeof memory>();",
  ),
  "a callback": refused("const steps = [who]; steps.map((step) => step<typeof memory>());"),
  "a table": refused("const table = { a: who }; const key = 'a'; table[key]<typeof memory>();"),
  "a namespace as a table": refused(`import * as all from ${who}; const key = "who"; all[key]<typeof memory>();`),
  "a map": refused("const map = new Map<string, typeof who>(); map.get('a')?.<typeof memory>();"),
  "Object.assign": refused("Object.assign({}, { who }).who<typeof memory>();"),
  "a rest element": refused("const { a, ...rest } = { a: 1, who }; rest.who<typeof memory>();"),
  "a field": refused("class Tools { run = who; } new Tools().run<typeof memory>();"),
  "a field that the constructor sets": refused(
    "class A { run; constructor() { this.run = who; } go() { this.run<typeof memory>(); } }",
  ),
  "an injected dependency": refused(
    'import type { Deps } from "./deps.js"; class A { constructor(private deps: Deps) {} go() { this.deps.run<typeof memory>(); } }',
    { "deps.ts": "+interface Base { run<T extends Env>(): string } export interface Deps extends Base {}" },
  ),
  "a getter": refused("const lazy = { get run() { return who; } }; lazy.run<typeof memory>();"),
  "a factory's result": refused(
    "function create() { return { who }; } const { who: run } = create(); run<typeof memory>();",
  ),
  "an awaited result": refused(`const load = async () => (await import(${who})).who; (await load())<typeof memory>();`),
  "a promise kept for later": refused(`const loading = import(${who}); (await loading).who<typeof memory>();`),
  "a variable that a hook sets": refused("let run; run = who; run<typeof memory>();"),
  "a module that a hook loads": refused(`let m: typeof import(${who}); m!.who<typeof memory>();`),
  "a parameter with a contextual type": refused(
    "function use(f: (tool: typeof who) => void) {} use((tool) => tool<typeof memory>());",
  ),
  "a destructured option": refused("function f({ run = who }) { run<typeof memory>(); }"),
  "a property of a function": refused("function Form() {} Form.field = who; Form.field<typeof memory>();"),
  "a type that is looked up": refused(
    "type Api = { run: typeof who }; const f = (run: Api['run']) => run<typeof memory>();",
  ),
  "a tag": refused("[who][0]<typeof memory>``;"),
  "an alias that only a bundler knows": ['+import { now } from "~/now"; now<typeof memory>();', "PB2022"],
  "the same through a namespace": ['+import * as all from "~/now"; all.now<typeof memory>();', "PB2022"],

  "ordinary generics, however they travel": [
    `+${ordinary} ${memoize} class Box { run = who; get<V>() { return "method"; } }
     const api = { ...{ who, make } }; const wrapped = memoize(make); const box = new Box();
     console.log(make<typeof memory>(), api.make<typeof memory>(), wrapped<typeof memory>(), [make][0]<typeof memory>());
     console.log(box.get<typeof memory>(), new Map<string, typeof memory>().size, make<typeof who>(who));`,
    "ordinary ordinary ordinary ordinary method 0 ordinary",
  ],
  "ordinary generics that are given a parameter": [
    `+const f = <T extends Env>() => [who].map<T | string>((one) => one()).concat(new Array<T>()).join();
     console.log(f<typeof memory>());`,
    "memory",
  ],
  "an ordinary generic beside templates in a module": [
    '+import * as kit from "./kit.js"; console.log(kit.store().read<typeof memory>(), kit.reader()<typeof memory>());',
    "1 2",
    { "kit.ts": "+export { who }; export const store = () => ({ read: <V>() => 1, who }), reader = () => <V>() => 2;" },
  ],

  ...Object.fromEntries(
    ["Readonly<Env>", "Pick<Env, 'who'>", "Env | undefined", "Deep<Env>", "Some", "Partial<Readonly<Env>>"].map(
      (constraint) => [
        `the constraint ${constraint}`,
        [
          `+type Deep<V> = V extends Function ? V : { [K in keyof V]: Deep<V[K]> }; interface Some extends Omit<Env, "x"> {}
         const f = <T extends ${constraint}>() => who();`,
          "PB2021",
        ],
      ],
    ),
  ),
  "constraints that only have to do with a policy": [
    `+import type { Handle } from "policybind"; type Deps<V> = { env: V };
     const f = <A extends keyof Env, B extends Deps<Env>, C extends Env["who"], D extends Env[], E extends Handle<Env, "who">>() => 1;
     const g = <T extends Partial<Env>>(given: T) => given.who!();
     console.log(f(), g({ who: () => "given" }));`,
    "1 given",
  ],
  "a method of an object literal": ["+export const service = { who<T extends Env>() {} };", "PB2002"],
  "a template with no name": [`+${memoize} export const cached = memoize(<T extends Env>() => who());`, "PB2002"],
  "policy from require": [
    'import "./b.cjs";',
    "PB2020",
    {
      "b.cts":
        'import type { Env } from "../../bindings/env/policy.js"; const { policy } = require("policybind"); policy<Env>().who();',
    },
  ],
  "a policy that is a type alias": [
    `+import type { Clock, Timer } from "./clock/policy.js"; const now = <T extends Clock & Env>() => policy<T>().now() + who();
     policy<Clock>().ticks++; console.log(now(), now<Clock & typeof memory>(), policy<Timer>().ticks, policy<Timer>().wait());`,
    "1normal 1memory 1 2",
    {
      "clock/policy.ts": `import type { Policy } from "policybind";
        export type Clock = { now: () => number; ticks: number } & Policy; export type Timer = Clock & { wait(): number };`,
      "clock/normal.ts": "export const now = () => 1, wait = () => 2; export let ticks = 0;",
    },
  ],
  "an alias that is only a base for policies": [
    '+import type { Log } from "./log/policy.js"; console.log(policy<Log>().id, policy<Log>().level);',
    "log 3",
    {
      "base.ts": 'import type { Policy } from "policybind"; export type Named = Policy & { id: string };',
      "log/policy.ts": 'import type { Named } from "../base.js"; export interface Log extends Named { level: number }',
      "log/normal.ts": 'export const id = "log", level = 3;',
    },
  ],
});
