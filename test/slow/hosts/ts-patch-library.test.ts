import { cpSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { clockProject, compile } from "../../compiler/compile.js";
import { fails, Project, root, succeeds, tsconfig } from "../../support/project.js";

const library = clockProject({
  "package.json": {
    name: "library",
    type: "module",
    devDependencies: { policybind: "*" },
    exports: {
      ".": "./out/src/index.js",
      "./clock": "./out/bindings/clock/policy.js",
      "./clock/*": "./out/bindings/clock/*.js",
    },
  },
  "tsconfig.json": tsconfig({}, { declaration: true, declarationMap: true }),
  "src/index.ts": `import { policy, type Handle } from "policybind";
    import type { Fs } from "policybind/fs";
    import type { Clock } from "../bindings/clock/policy.js";
    export { stamp } from "./stamp.js";
    export const exists = <T extends Fs>(path: string) => policy<T>().existsSync(path);
    export class Keeper<T extends Clock> { kept?: Handle<T, "now">; }`,
});

function consumer(files: Record<string, string | object>): Project {
  const project = new Project({ "package.json": { type: "module" }, ...files }).link();
  for (const part of ["package.json", "out"])
    cpSync(library.path(part), project.path(`node_modules/library/${part}`), { recursive: true });
  return project;
}

test("a consumer without policybind type-checks a production library, with skipLibCheck off, and runs it", () => {
  succeeds(library.tspc());
  const project = consumer({
    "tsconfig.json": tsconfig({}, { plugins: [], skipLibCheck: false }),
    "src/main.ts":
      'import { exists, Keeper, stamp } from "library"; console.log(stamp(), exists("."), new Keeper().kept);',
  });
  project.run("rm", ["node_modules/policybind"]);
  succeeds(project.node(join(root, "node_modules/typescript/bin/tsc")));
  assert.is(succeeds(project.node("out/src/main.js")), "1 true undefined\n");
});

test("instantiating its templates is an error, and so is handing a test's binding to one", () => {
  const project = consumer({
    "tsconfig.json": tsconfig({ mode: "test" }),
    "src/main.ts": `import { exists, Keeper, stamp } from "library";
      import type { Clock } from "library/clock";
      const fake = { now: () => 2 };
      stamp<typeof fake>();
      new Keeper<typeof fake>();
      exists<typeof import("policybind/fs/normal")>(".");
      export const inherits = <T extends Clock>() => stamp();
      export const asBuilt = <T extends Clock>() => stamp<Clock>();`,
  });
  assert.equal(
    compile(project, "src/main.ts").diagnostics.map(({ line, code }) => `${line} ${code}`),
    ["4 PB3005", "5 PB3005", "6 PB3005", "7 PB3005"],
  );
  assert.match(fails(project.tspc()), "Template 'stamp' was built for production");
});

test("the policy that it ships can be used by a consumer's own templates", () => {
  const project = consumer({
    "tsconfig.json": tsconfig({ mode: "test" }),
    "src/main.ts": `import { policy } from "policybind"; import type { Clock } from "library/clock"; console.log(policy<Clock>().now());`,
  });
  succeeds(project.tspc());
  assert.is(succeeds(project.node("out/src/main.js")), "11\n");
});

test.run();
