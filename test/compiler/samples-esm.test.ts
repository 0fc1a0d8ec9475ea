import { test } from "uvu";
import { checkoutToolchain, testSamples } from "./samples.js";

testSamples(checkoutToolchain, "module");
test.run();
