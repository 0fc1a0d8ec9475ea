import { readdirSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { legacyProject, migrate } from "../../migrate/support.js";
import { fails, succeeds, tsconfig } from "../../support/project.js";

test("a private policy has no output until the JavaScript or a declaration needs it, in an incremental build too", () => {
  const project = legacyProject(
    {
      "package.json": { name: "library", version: "1.0.0", type: "module" },
      "src/index.ts": "export const stamp = () => `${Date.now() > 0} ${Math.random() < 1}`;\nconsole.log(stamp());",
    },
    { composite: true },
  );
  migrate(project, "src");
  const built = () => {
    succeeds(project.tspc("-b"));
    return readdirSync(project.path("out"), { recursive: true, encoding: "utf8" }).map((name) =>
      name.replaceAll("\\", "/"),
    );
  };
  assert.equal(
    built().filter((name) => /bindings|policy-types/.test(name)),
    [],
  );
  assert.is(succeeds(project.node("out/src/index.js")), "true true\n");

  project.write({
    "bindings/clock/normal.ts": "export function now(): number {\n  return Date.now() - Date.now() - 9;\n}",
  });
  assert.not(built().includes("bindings/random"));
  assert.is(succeeds(project.node("out/src/index.js")), "false true\n");

  project.write({
    "src/roll.ts": 'import type { Random } from "../bindings/random/policy.js";\nexport type Roll = Random["random"];',
  });
  const files = built();
  assert.ok(files.includes("bindings/random/policy.d.ts") && files.includes("policy-types/index.d.cts"));
});

test("tspc checks types with a sealed configuration, and refuses to emit tests that would run unsealed", () => {
  const project = legacyProject({
    "tsconfig.json": tsconfig({ mode: "test", sealed: true }),
    "src/a.ts": "export {};",
  });
  succeeds(project.tspc("--noEmit"));
  assert.match(fails(project.tspc()), "PB4206");
});

test.run();
