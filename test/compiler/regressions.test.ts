// The shrunk cases of faults that generated programs have found.
import { transformSync } from "esbuild";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { succeeds, tsconfig } from "../support/project.js";
import { clockProject, compile } from "./compile.js";

/** What src/main.ts prints in a test build whose types esbuild strips. */
function printedBy(code: string): string {
  const project = clockProject({
    "tsconfig.json": tsconfig({ mode: "test" }),
    "bindings/clock/mock.js": "export const now = () => 0;",
    "src/main.ts": `import { policy } from "policybind"; import type { Clock } from "../bindings/clock/policy.js"; ${code}`,
  });
  project.write({ "src/main.js": transformSync(compile(project, "src/main.ts").output!.code, { loader: "ts" }).code });
  return succeeds(project.node("src/main.js")).trim();
}

test("a class keeps its name when a tool renames the declaration inside its factory", () => {
  assert.is(
    printedBy(
      "export class Watch<T extends Clock> { static early = Watch.name } console.log(Watch.name, Watch.early);",
    ),
    "Watch Watch",
  );
});

test("a module is one binding, however many namespaces esbuild's CommonJS makes of it", () => {
  const normal = 'import type * as Normal from "../bindings/clock/normal.js";';
  const sources = {
    "bindings/clock/normal.ts": "export const now = () => 1;",
    "bindings/clock/mock.ts": "export const now = () => 2;",
    "src/watch.ts": `${normal} import type { Clock } from "../bindings/clock/policy.js";
      export class Watch<T extends Clock> {} export const Real = Watch<typeof Normal>;`,
    "src/main.ts": `${normal} import { Real, Watch } from "./watch.js"; console.log(Real === (Watch<typeof Normal>));`,
  };
  const project = clockProject({ "package.json": {}, "tsconfig.json": tsconfig({ mode: "test" }), ...sources });
  for (const [file, text] of Object.entries(sources)) {
    const { code } = transformSync(compile(project, file).output?.code ?? text, { loader: "ts", format: "cjs" });
    project.write({ [file.replace(/ts$/, "js")]: code });
  }
  assert.is(succeeds(project.node("src/main.js")), "true\n");
});

test.run();
