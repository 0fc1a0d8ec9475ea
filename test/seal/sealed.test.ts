import { test } from "uvu";
import * as assert from "uvu/assert";
import { docFiles } from "../support/docs.js";
import { Project, succeeds } from "../support/project.js";
import { sealedProject, testConfig } from "./project.js";

test("the four rules hold under `policybind test`", () => {
  const output = succeeds(sealedProject().link().policybind("test"));
  assert.match(output, /pass 18\b/);
  assert.match(output, "printed for real");
});

const probe = `
import { existsSync, writeFileSync } from "node:fs";
import { fakeClock } from "policybind/clock/mock";
import { fakeFs } from "policybind/fs/mock";
import { fakeRandom } from "policybind/random/mock";
import { rebind } from "policybind/testing";
import { seconds, singleton } from "./src/app.js";

const outcome = (work: () => unknown) => { try { return work() ?? "done"; } catch (error) { return String(error); } };
const disk = fakeFs();
console.log(JSON.stringify([
  rebind(disk, () => (singleton.mark("/a"), [disk.existsSync("/a"), existsSync("package.json")])),
  outcome(() => rebind(fakeRandom(), () => writeFileSync("written", ""))),
  outcome(() => rebind(fakeClock({ now: 2000 }), seconds)),
]));
`;

function probed(entry: object): unknown[] {
  const project = sealedProject()
    .link()
    .write({ "probe.ts": probe, "tsconfig.test.json": testConfig(entry) });
  const args = ["--import", "policybind/register", "probe.ts"];
  return JSON.parse(succeeds(project.run(process.execPath, args, { POLICYBIND_PROJECT: "tsconfig.test.json" })));
}

test("a policy that is selected as normal is let through, unless a fake is handed for it", () => {
  assert.equal(probed({ binding: "normal", select: {} }), [[true, false], "done", 2]);
});

test("without the seal, only policies are reached, and a stock fake is refused for the project's own", () => {
  const [disk, write, own] = probed({ sealed: false });
  assert.equal([disk, write], [[true, true], "done"]);
  assert.match(own as string, /the project's own Time\. Set "sealed": true/);
});

test("the guide's examples run as it says, with no configuration", () => {
  const project = new Project({ "package.json": { type: "module" }, ...docFiles("docs/sealing.md") }).link();
  assert.match(succeeds(project.node("--import", "policybind/seal", "--test", "test/cache.test.js")), /pass 3\b/);
});

test.run();
