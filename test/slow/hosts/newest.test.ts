// The versions that need Node 22, which also strips types and loads modules in ways of its own.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { succeeds } from "../../support/project.js";
import { appIn, installed } from "./support/app.js";
import { loader, node, rollup, vitest, webpack } from "./support/hosts.js";
import { sameResults, staysFresh } from "./support/scenarios.js";

const tools = installed(
  ...["node@22.23.3", "vite@8.4.4", "vitest@5.1.2", "tsx@4.23.16", "webpack@5.114.1", "webpack-cli@7.3.3"],
  ...["rollup@5.0.4", "@rollup/plugin-node-resolve@16.1.0", "@rollup/plugin-commonjs@29.1.2"],
);
const register = "policybind/register";

test("the tools run on Node 22", () => assert.match(succeeds(node(appIn(tools), ["--version"])), /^v22\./));

for (const host of [vitest(), rollup, webpack]) sameResults(test, tools, host);
staysFresh(test, tools, vitest("--fsModuleCache"));
for (const host of [loader(register), loader(register, "tsx"), loader("tsx", register)]) {
  sameResults(test, tools, host);
  sameResults(test, tools, { ...host, name: `${host.name} in CommonJS` }, { "package.json": {} });
}

test.run();
