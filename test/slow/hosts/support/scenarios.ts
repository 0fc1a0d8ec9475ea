import type { Test } from "uvu";
import * as assert from "uvu/assert";
import { fails, type Project } from "../../../support/project.js";
import { appIn, edit, edits, mistake, production, resultsOf, withFakes } from "./app.js";
import type { Host } from "./hosts.js";

/** The fixture in both modes. */
export function sameResults(test: Test, tools: Project, host: Host, files = {}): void {
  test(`${host.name}: both modes give the fixture's results, and stacks point at the source`, () => {
    const app = appIn(tools, files);
    const real = host.run(app, "tsconfig.json");
    assert.equal(resultsOf(real), production);
    assert.match(real.output, "AT measure.ts:22:9");
    if (host.bundle) {
      assert.not.match(app.read(host.bundle), /MOCK|policybind/);
      assert.match(app.read(host.bundle), "Math.max(");
    }

    app.write({ "src/main.ts": app.read("test/fakes.ts") });
    const faked = host.run(app, "tsconfig.test.json");
    assert.equal(resultsOf(faked), withFakes);
    assert.match(faked.output, "AT measure.ts:22:9");
  });
}

export function staysFresh(test: Test, tools: Project, host: Host): void {
  test(`${host.name}: a warm build follows an edit to a forwarder, the policy or the mode`, () => {
    const app = appIn(tools);
    assert.equal(resultsOf(host.run(app, "tsconfig.json")), production);
    for (const { what, apply, results } of edits) {
      apply(app);
      assert.equal(resultsOf(host.run(app, "tsconfig.json")), results, `after editing ${what}`);
    }
  });
}

export function reportsErrors(test: Test, tools: Project, host: Host): void {
  test(`${host.name}: an error fails the build twice, with its position`, () => {
    const app = appIn(tools);
    mistake.apply(app);
    for (let round = 0; round < 2; round++) {
      const output = fails(host.run(app, "tsconfig.json"));
      assert.match(output, mistake.position);
      assert.match(output, /PB2\d{3}/);
      assert.not.match(output, /RESULTS \{"|\n\s+at .*policybind\/dist/);
    }
  });

  test(`${host.name}: a misspelt mode or binding never falls back`, () => {
    const app = appIn(tools);
    edit(app, "tsconfig.test.json", '"mode": "test"', '"mode": "tset"');
    assert.match(fails(host.run(app, "tsconfig.test.json")), /PB1004[^]*Did you mean 'test'/);
    edit(app, "tsconfig.test.json", '"mode": "tset"', '"mode": "test", "binding": "mokc"');
    assert.match(fails(host.run(app, "tsconfig.test.json")), /PB1007[^]*Did you mean 'mock'/);
  });
}

export function followsReferences(test: Test, tools: Project, host: Host): void {
  test(`${host.name}: the root tsconfig may have only references`, () => {
    const app = appIn(tools);
    app.write({
      "tsconfig.app.json": app.read("tsconfig.json"),
      "tsconfig.node.json": { compilerOptions: { noEmit: true }, include: ["*.config.ts"] },
      "tsconfig.json": { files: [], references: [{ path: "./tsconfig.node.json" }, { path: "./tsconfig.app.json" }] },
    });
    edit(app, "tsconfig.app.json", '"production"', '"production", "select": { "meter": "other" }');
    app.write({ "bindings/meter/other.ts": app.read("bindings/meter/normal.ts").replace('"meter"', '"other"') });
    assert.equal(resultsOf(host.run(app, "tsconfig.json")), { ...production, label: "other" });
  });
}

export const everyScenario = [sameResults, staysFresh, reportsErrors, followsReferences];
