import { test } from "uvu";
import { testSamples } from "../../compiler/samples.js";
import { toolchainOf } from "./toolchains.js";

// TypeScript 6 with ts-patch 3.3 is what `npm test` runs.
const toolchain = toolchainOf("typescript@6.0.3", "ts-patch@4.0.1", `node-${process.platform}-${process.arch}@22.23.3`);
testSamples(toolchain, "module");
testSamples(toolchain, "commonjs");
test.run();
