// The test process. It is started before its job is known, so that Node's start-up overlaps the build.
import { closeSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { builtFile } from "../../../source/own-files.js";
import { allowClosedOutput } from "../../closed-output.js";
import { runNodeTests } from "./node.js";
import type { Job, Report } from "./protocol.js";
import { runUvu } from "./uvu.js";

// Node takes node:test's reporter from this module too, and so waits for it: nothing here may wait for the tests.
export { reporter as default } from "./node.js";

// A process that a test forks is not ours to report on.
process.execArgv = process.execArgv.filter((flag) => !flag.startsWith("--test-"));

allowClosedOutput();

const message = readFileSync(3, "utf8");
closeSync(3);

if (message !== "") {
  const job = JSON.parse(message) as Job;
  if (job.seal) {
    Object.assign(process.env, job.seal);
    createRequire(import.meta.filename)(builtFile("seal/index", "cjs"));
  }
  // A test may well replace it.
  const write = writeFileSync;
  const finish = (report: Report): void => write(job.report, JSON.stringify(report));
  void (job.runner === "uvu" ? runUvu(job).then(finish) : runNodeTests(job, finish));
}
