import { test } from "uvu";
import * as assert from "uvu/assert";
import { docFiles } from "../../support/docs.js";
import { fails, Project, succeeds, tsconfig } from "../../support/project.js";

const isCode = ([path]: [string, string]) => !path.startsWith("test/");
const reference = docFiles("docs/sweeps.md");
const guide = docFiles("docs/find-a-bug.md");
const project = new Project({
  ...Object.fromEntries(Object.entries(docFiles("docs/testing.md")).filter(isCode)),
  ...reference,
  ...guide,
  "package.json": { type: "module" },
  "tsconfig.json": tsconfig({ mode: "test" }, { sourceMap: true }, { include: ["src", "bindings", "test", "fixed"] }),
}).link();

function run(...tests: string[]) {
  const imports = tests.map((file) => `await import("./out/${file.replace(/ts$/, "js")}");`).join("\n");
  project.write({ "run.js": `try { ${imports} } catch (error) { console.log(error.message); process.exitCode = 1; }` });
  return project.node("--enable-source-maps", "run.js");
}

test.before(() => void succeeds(project.tspc()));

test("the code in docs/sweeps.md passes", () => void succeeds(run(...Object.keys(reference))));

test("docs/find-a-bug.md shows the real reports, and its fix passes", () => {
  succeeds(run("test/counter.test.ts"));
  for (const name of ["failures", "orders"]) {
    const report = fails(run(`test/${name}.test.ts`));
    // Node's versions differ in what they add to an assertion's message.
    for (const line of guide[`expected/${name}.txt`]!.split("\n"))
      assert.ok(report.includes(line.replace(/\(seed.*/, "")), `${line}\nis not in\n${report}`);
  }
  const fixed = project.read("out/fixed/counter.js");
  project.write({ "out/src/counter.js": fixed });
  succeeds(run("test/counter.test.ts", "test/failures.test.ts", "test/orders.test.ts"));
  project.write({ "out/src/counter.js": fixed.replace("flush: true", "") });
  assert.match(fails(run("test/failures.test.ts")), "lost: the 2 bytes written to /count.new");
});

test.run();
