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

test.run();
