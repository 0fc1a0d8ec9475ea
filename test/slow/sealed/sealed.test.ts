// The rules, and published packages, under each runner and each version of Node.
import { existsSync, rmSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { sealedProject, testConfig } from "../../seal/project.js";
import { install, tarball } from "../../support/install.js";
import { nodeMajors, nodeOf, withNode } from "../../support/programs.js";
import { fails, Project, succeeds, type Run } from "../../support/project.js";

const packages = `
  fs-extra@11.4.1 graceful-fs@4.2.12 glob@15.0.8 tar@7.5.24 chokidar@4.0.3 write-file-atomic@6.0.0 execa@9.6.1
  axios@1.22.0 undici@7.30.5 express@5.3.0 ws@8.23.4 p-queue@9.3.5 uuid@14.0.3
  commander@14.0.3 cosmiconfig@9.0.2 cross-spawn@7.1.2 dotenv@18.0.10 fastify@5.12.10 globby@16.2.4 got@14.6.6
  lodash@4.18.1 node-fetch@3.3.2 p-retry@7.1.1 pino@10.4.0 proper-lockfile@4.1.2 rimraf@6.1.5 tmp@0.2.7 winston@3.19.0
  uvu@0.5.6 mocha@12.0.3 jest@30.5.2 vitest@4.1.12 @vitest/coverage-v8@4.1.12
  @vitest/coverage-istanbul@4.1.12 @types/node@20.19.43`;

let project: Project;

test.before(() => {
  const installed = install(
    new Project({ "package.json": { type: "module" } }),
    tarball(),
    ...packages.trim().split(/\s+/),
  );
  project = sealedProject(installed)
    .copy("test/slow/sealed/fixtures")
    .write({ "tsconfig.test.json": { ...testConfig(), include: ["src", "bindings", "test", "runners", "hinted"] } });
});

const policybind = "node_modules/policybind/dist/esm/src/cli/main.js";
const jest = "node_modules/jest/bin/jest.js";
const loader = ["--import", "policybind/register"];

const run = (major: number, ...args: string[]): Run =>
  project.run(nodeOf(major), args, { ...withNode(major), POLICYBIND_PROJECT: "tsconfig.test.json", CI: "" });

const runners: Record<string, { args: string[]; passed: RegExp; snapshots?: string; covers?: boolean }> = {
  "policybind test, with node:test": { args: [policybind, "test", "runners/node.test.ts"], passed: /pass 40\b/ },
  "policybind test, with uvu": { args: [policybind, "test", "runners/uvu.test.ts"], passed: /Passed: +33\b/ },
  "the loader": { args: [...loader, "--test", "runners/node.test.ts"], passed: /pass 40\b/ },
  Mocha: {
    args: [...loader, "node_modules/mocha/bin/mocha.js", "--timeout=60000", "runners/mocha.spec.ts"],
    passed: /35 passing/,
  },
  Vitest: {
    args: ["node_modules/vitest/vitest.mjs", "run", "--coverage"],
    passed: /39 passed \| 1 expected fail/,
    snapshots: "vitest.spec.ts.snap",
    covers: true,
  },
  Jest: {
    args: [jest, "runners/jest.spec.ts", "--coverage"],
    passed: /24 passed/,
    snapshots: "jest.spec.ts.snap",
    covers: true,
  },
  "Jest, with ES modules": { args: ["--experimental-vm-modules", jest, "--runInBand"], passed: /39 passed/ },
};

for (const major of nodeMajors) {
  for (const [name, { args, passed, snapshots, covers }] of Object.entries(runners)) {
    // These differ from another in little that depends on Node, so the oldest and the newest will do.
    if (/uvu|loader|ES modules/.test(name) && major !== nodeMajors[0] && major !== nodeMajors.at(-1)) continue;
    test(`${name}, on Node ${major}`, () => {
      rmSync(project.path("runners/__snapshots__"), { recursive: true, force: true });
      const result = run(major, ...args);
      succeeds(result);
      assert.match(result.output, passed);
      assert.match(result.output, "printed for real");
      if (snapshots) assert.match(project.read(`runners/__snapshots__/${snapshots}`), "from the fake");
      // Only a sealed call loads this file.
      if (covers) assert.match(result.output, /lazy\.ts *\| *100 \|/);
      assert.is(existsSync(project.path("runners/__snapshots__/own.txt")), name === "Vitest");
    });
  }
}

for (const major of nodeMajors) {
  test(`Node's modules are sealed as they load, in any order and either format, on Node ${major}`, () => {
    for (const [flag, order] of [
      ["--import", "forwards"],
      ["--require", "backwards"],
    ])
      assert.is(succeeds(run(major, "--no-warnings", flag, "policybind/seal", "built-ins.js", order)), "[]\n");
  });
}

test("a coverage comment on a template still excuses it, and a gate of 100% holds", () => {
  const args = ["node_modules/vitest/vitest.mjs", "run", "--coverage", "--config", "hinted/vitest.config.js"];
  assert.match(succeeds(run(20, ...args)), /index\.ts/);
});

test("an uncaught error leaves no binding in force for Mocha's next test", () => {
  const output = fails(run(20, ...loader, "node_modules/mocha/bin/mocha.js", "runners/mocha-uncaught.spec.ts"));
  assert.match(output, /1 passing[^]*1 failing[^]*thrown in a callback/);
});

test("Jest refuses a sealed configuration unless it loads the seal", () => {
  const config = JSON.stringify({ transform: { "\\.ts$": "policybind/jest" }, resolver: "policybind/jest" });
  const output = fails(run(20, jest, "--config", config, "runners/jest.spec.ts"));
  assert.match(output, /PB4206[^]*setupFiles: \["policybind\/seal"\]/);
});

test.run();
