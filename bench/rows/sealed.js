import assert from "node:assert/strict";
import * as dialects from "../projects/dialects.js";
import { Project } from "../support/project.js";
import { race } from "../support/race.js";
import { ratioTarget } from "../support/report.js";
import { suiteRun } from "../support/suites.js";

const files = {
  "node_modules/reader/index.js": `const fs = require("node:fs");
exports.read = (path) => fs.readFileSync(path, "utf8");`,
  "run.js": `import "policybind/seal";
import { fakeFs } from "policybind/fs/mock";
import { rebind } from "policybind/testing";
import { read } from "reader";

const [way, calls] = process.argv.slice(2);
const fake = fakeFs({ "/a.txt": "text" });
function time(call) {
  const started = process.hrtime.bigint();
  for (let count = 0; count < calls; count++) if (call("/a.txt") !== "text") throw new Error("wrong text");
  return Number(process.hrtime.bigint() - started) / calls;
}
const run = () => (way === "direct" ? time((path) => fake.readFileSync(path, "utf8")) : rebind(fake, () => time(read)));
run();
console.log(run());`,
};

export async function measure({ repeats = 21, smoke }) {
  const shape = { modules: smoke ? 2 : 50, testsPerModule: 4 };
  const suites = [
    suiteRun("Unsealed", dialects.realSystem(false), shape),
    suiteRun("Sealed", dialects.realSystem(true), shape),
  ];
  const [unsealed, sealed] = (await race(suites, repeats)).values();

  const project = new Project(files, ["policybind"]);
  const check = (output) => assert.ok(Number(output) > 0, output);
  const call = (name, way) => ({ name, project, args: ["run.js", way, smoke ? "100" : "100000"], read: Number, check });
  const calls = [call("On the fake itself", "direct"), call("From a package", "package")];
  const [direct, switched] = (await race(calls, Math.min(repeats, 7))).values();
  return {
    tables: [
      { title: "A suite that hands in no fake", unit: "s", baseline: unsealed, entries: [unsealed, sealed] },
      { title: "readFileSync on a fake", unit: "ns", baseline: direct, entries: [direct, switched] },
    ],
    targets: [
      ratioTarget("A sealed suite that hands in no fake", sealed, unsealed, 1.05),
      ratioTarget("A call on a fake from a package", switched, direct, 2),
    ],
  };
}
