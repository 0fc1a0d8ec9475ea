// The versions that need Node 22.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withNode } from "../../support/programs.js";
import { succeeds } from "../../support/project.js";
import { appIn, installed } from "./support/app.js";
import { node, rollup, vitest, webpack } from "./support/hosts.js";
import { sameResults, staysFresh } from "./support/scenarios.js";

const tools = installed(
  ...["vite@8.4.4", "vitest@5.1.2", "webpack@5.114.1", "webpack-cli@7.3.3"],
  ...["rollup@5.0.4", "@rollup/plugin-node-resolve@16.1.0", "@rollup/plugin-commonjs@29.1.2"],
);
Object.assign(process.env, withNode(22));

test("the tools run on Node 22", () => assert.match(succeeds(node(appIn(tools), ["--version"])), /^v22\./));

for (const host of [vitest(), rollup, webpack]) sameResults(test, tools, host);
staysFresh(test, tools, vitest("--fsModuleCache"));

test.run();
