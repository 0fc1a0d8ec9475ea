import { rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project, root, succeeds } from "../support/project.js";
import { bundle, migrate, snapshot } from "./support.js";

const copyOf = (name: string) => new Project().copy(`examples/legacy/${name}`).link("uvu");

test("after/ is what the command writes, and a test file", () => {
  const project = copyOf("before");
  assert.equal(migrate(project, "src", "--state", "known").left, []);
  const after = snapshot(join(root, "examples/legacy/after"));
  delete after["test/rates.test.ts"];
  assert.equal(snapshot(project.folder), after);
});

test("its tests cover every branch", () => {
  const c8 = [join(root, "node_modules/c8/bin/c8.js"), "--100", "--include", "src/rates.ts", "--reporter", "text"];
  const printed = succeeds(
    copyOf("after").node(...c8, process.execPath, join(root, "dist/esm/src/cli/main.js"), "test"),
  );
  assert.match(printed, /rates\.ts +\| +100 \| +100 \| +100/);
});

test("its production bundle behaves as before/ did", async () => {
  const [before, after] = [copyOf("before"), copyOf("after")];
  before.write({ "dist/main.js": await bundle(before, "src/main.ts", "original") });
  succeeds(after.policybind("build", "src/main.ts", "--outdir", "dist"));
  assert.not.match(after.read("dist/main.js"), "policybind");

  const session = (project: Project) => {
    const ask = (url: string, ...currencies: string[]) =>
      succeeds(project.run(process.execPath, ["dist/main.js", ...currencies], { RATES_URL: url }));
    const printed = [ask('data:,{"EUR":0.9}', "EUR", "EUR", "XXX"), ask("", "EUR")];
    rmSync(project.path("rates.json"));
    return [...printed, ask("", "EUR")];
  };
  const expected = ["EUR 0.9\nEUR 0.9\nXXX There is no rate for XXX.\n", "EUR 0.9\n", "EUR Set RATES_URL.\n"];
  assert.equal([session(before), session(after)], [expected, expected]);
});

test.run();
