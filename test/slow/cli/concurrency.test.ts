import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { importGreet, sample, sampleFiles, uvuFile } from "../../cli/sample.js";
import { root, succeeds } from "../../support/project.js";

test("builds and test runs that share a cache at once all give the right result", async () => {
  const names = Array.from({ length: 40 }, (_, index) => `m${index}`);
  const project = sample({
    ...Object.fromEntries(names.map((name) => [`src/${name}.ts`, sampleFiles["src/greet.ts"]])),
    "src/main.ts": names
      .map((name) => `import { greet as ${name} } from "./${name}.js"; console.log(${name}());`)
      .join("\n"),
    "test/a.test.ts": uvuFile(`assert.is(greet(), "hello MOCK");`, `${importGreet} import "../src/main.js";`),
  });
  const run = (...args: string[]) =>
    promisify(execFile)(process.execPath, [join(root, "dist/esm/src/cli/main.js"), ...args], { cwd: project.folder });
  for (const _ of ["cold", "warm"]) {
    await Promise.all([
      ...["a", "a", "b"].map((outdir) => run("build", "src/main.ts", "--outdir", outdir)),
      run("build", "src/main.ts", "--outdir", "mocked", "-p", "tsconfig.test.json"),
      run("test"),
      run("test"),
    ]);
    assert.is(project.read("a/main.js"), project.read("b/main.js"));
    assert.is(succeeds(project.node("a/main.js")), "hello 1\n".repeat(names.length));
    assert.is(succeeds(project.node("mocked/main.js")), "hello MOCK\n".repeat(names.length));
  }
  for (const name of readdirSync(project.path("node_modules/.cache/policybind"))) assert.match(name, /^[\da-f]+$/);
});

test.run();
