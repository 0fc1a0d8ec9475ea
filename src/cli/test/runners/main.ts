// The test process. It is started before its job is known, so that Node's start-up overlaps the build.
import { closeSync, readFileSync, writeFileSync } from "node:fs";
import type { Job } from "./protocol.js";
import { runUvu } from "./uvu.js";

const message = readFileSync(3, "utf8");
closeSync(3);

if (message !== "") {
  const job = JSON.parse(message) as Job;
  const run = job.runner === "uvu" ? runUvu : (await import("./node.js")).runNodeTests;
  writeFileSync(job.report, JSON.stringify(await run(job)));
}
