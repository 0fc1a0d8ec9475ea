import { test } from "uvu";
import * as assert from "uvu/assert";
import { tsconfig } from "../support/project.js";
import { checked, clock } from "./support.js";

const testConfig = tsconfig({ mode: "test" }, {}, { include: ["src", "bindings", "test"] });
const head = `import { policy } from "policybind"; import type { Clock } from "../bindings/clock/policy.js";`;
const templates = `${head}
  export function stamp<T extends Clock>(parts?: TemplateStringsArray) { return policy<T>().now(); }
  export function load<V, T extends Clock = Clock>(value: V) { return value; }
  export class Timer<T extends Clock> { started = policy<T>().now(); }
  export class Service { step = stamp; }`;
const uses = `${head} import { stamp, load, Timer, Service } from "../src/templates.js";
  const fake = { now: () => 1, today: () => new Date(0) };`;

const result = checked(
  {
    ...clock,
    "tsconfig.test.json": testConfig,
    "src/templates.ts": templates,
    "test/ignored.ts": `${uses}
      [stamp][0]<typeof fake>(); //! PB2016
      new Service().step<typeof fake>(); //! PB2016
      [stamp].forEach((step) => step<typeof fake>()); //! PB2016
      new Map([["a", stamp]]).get("a")?.<typeof fake>(); //! PB2016
      [stamp][0]<typeof fake>\`text\`; //! PB2016
      [load][0]<number, typeof fake>(1); //! PB2016
      const classes = [Timer];
      new classes[0]<typeof fake>(); //! PB2016
      class Sub extends classes[0]<typeof fake> {} //! PB2016
      const bound = new Service().step<typeof fake>; //! PB2016
      function run<T extends Clock>(service: Service) { service.step<T>(); } //! PB2016
      interface Steps { next<T extends Clock>(): void }
      const call = (steps: Steps) => steps.next<typeof fake>(); //! PB2016
      declare global { var hidden: typeof stamp }
      globalThis.hidden<typeof fake>(); //! PB5121
      const once = (step: typeof stamp) => step<typeof fake>(); //! PB2016`,
    "test/followed.ts": `${uses}
      import { rebind } from "policybind/testing";
      import * as all from "../src/templates.js";
      const table = { stamp };
      [stamp<typeof fake>(), table.stamp<typeof fake>(), all.load<1, typeof fake>(1), new Timer<typeof fake>()];
      [stamp<typeof fake>][0]();
      [load][0]<typeof fake>(fake);
      [stamp][0]<Clock>();
      const same = <V>(value: V) => value;
      [same][0]<typeof fake>(fake);
      new Set<Clock>();
      interface Wide extends Timer<typeof fake> {}
      rebind<Clock>(fake, () => {});`,
    "src/rules.ts": `${uses}
      export const out = () => policy<Clock>(); //! PB2006
      stamp<typeof fake>(); //! PB3003`,
    "src/broken.ts": `${head}
      export function f<T extends Clock>() { return policy<T>().now(; } //! PB2001`,
    "test/rules.ts": `${head}
      policy<Clock>().later(); //! PB2008`,
  },
  "tsconfig.json",
  "tsconfig.test.json",
);

test("a policy argument that the compiler cannot follow is an error", () => result.assertMarks("test/ignored.ts"));
test("one that it follows, and an ordinary type argument, are not", () => result.assertMarks("test/followed.ts"));
test("each file meets the rules of each mode that builds it, and an error shows once", () => {
  result.assertMarks("src/");
  result.assertMarks("test/rules.ts");
});

test("errors in the configuration", () => {
  const codesWith = (entry: object) =>
    checked({ ...clock, "tsconfig.json": tsconfig(entry) }).report.diagnostics.map(({ code }) => code);
  assert.equal(codesWith({ mode: "tset" }), ["PB1004"]);
  assert.equal(codesWith({ select: { clokc: "normal" } }), ["PB1006"]);
});

test.run();
