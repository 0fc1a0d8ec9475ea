import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project, succeeds } from "../support/project.js";
import { clock, projectOf } from "./support.js";

test("the example is clean, in both its configurations", () => {
  const project = new Project().copy("examples/do-whatever").link("uvu");
  const output = succeeds(project.policybind("check", "--fail-on-warnings"));
  assert.match(output, /^Checked 7 files, 1 policy and 2 bindings: 0 errors, 0 warnings\.\n$/);
});

test("a warning fails only on request, and --json prints nothing but the report", () => {
  const project = projectOf({
    ...clock,
    "src/a.ts": `import type { Clock } from "../bindings/clock/policy.js";\nexport const a = <T extends Clock>() => Date.now();`,
  });
  const plain = project.policybind("check");
  assert.is(plain.status, 0);
  assert.match(plain.output, /src\/a\.ts:2:41 - warning PB5111[^]*\^{8}[^]*Fix: /);

  const { status, output } = project.policybind("check", "--json", "--fail-on-warnings");
  const { diagnostics, ...counts } = JSON.parse(output);
  assert.is(status, 1);
  assert.equal(counts, { errors: 0, warnings: 1, checked: { files: 3, policies: 1, bindings: 1 } });
  const [{ code, file, line, column }] = diagnostics;
  assert.equal([code, file, line, column], ["PB5111", "src/a.ts", 2, 41]);
});

test("no tsconfig is an error, and an unknown option is wrong usage", () => {
  const { status, stdout } = new Project({ "package.json": {} }).policybind("check", "--json");
  assert.is(status, 1);
  assert.is(JSON.parse(stdout).diagnostics[0].code, "PB1001");
  assert.is(new Project().policybind("check", "--jsno").status, 2);
});

test.run();
