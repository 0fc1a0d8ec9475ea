import { test } from "uvu";
import { testSamples } from "../../compiler/samples.js";
import { toolchainOf } from "./toolchains.js";

const toolchain = toolchainOf("typescript@5.9.3", "ts-patch@3.3.0");
testSamples(toolchain, "module");
testSamples(toolchain, "commonjs");
test.run();
