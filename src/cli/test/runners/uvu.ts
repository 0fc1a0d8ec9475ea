import { pathToFileURL } from "node:url";
import type { BundleExports, Job, Report } from "./protocol.js";

type SuiteResult = [errors: string | true, passed: number, skipped: number, total: number];
type Suite = () => Promise<SuiteResult>;

/** How uvu's own command line talks to the library: each file's suites queue up behind the file's name. */
const protocol = globalThis as { UVU_DEFER?: number; UVU_INDEX?: number; UVU_QUEUE?: [string, ...Suite[]][] };

/** Runs every file in this process, as uvu does. */
export async function runUvu(job: Job): Promise<Report> {
  protocol.UVU_DEFER = 1;
  const queue = (protocol.UVU_QUEUE ??= []);
  const { exec } = (await import(job.uvu!)) as { exec(): Promise<void> };
  const { files } = (await import(pathToFileURL(job.bundle).href)) as BundleExports;

  const empty = new Set<string>();
  const unloaded = new Map<string, unknown>();
  const counts = { pass: 0, fail: 0, skipped: 0, todo: 0 };
  for (const { path, name } of job.files) {
    protocol.UVU_INDEX = queue.push([name]) - 1;
    try {
      await files[path]!();
      empty.add(path);
    } catch (error) {
      unloaded.set(name, error);
    }
    const [, ...suites] = queue.pop()!;
    const counted = suites.map((suite) => async () => {
      const result = await suite();
      const [errors, passed, skipped, total] = result;
      if (skipped + total > 0) empty.delete(path);
      // uvu says nothing, and exits with 0, when a `before` or `after.each` hook throws.
      if (errors === true && passed < total) console.error(`${name}: a hook threw, so some tests did not run.`);
      counts.pass += passed;
      counts.fail += total - passed;
      return result;
    });
    if (counted.length > 0) queue.push([name, ...counted]);
  }

  if (queue.length > 0) await exec();
  for (const [name, error] of unloaded) console.error(`${name} threw while loading:\n`, error, "\n");
  return { failed: counts.fail + unloaded.size > 0, counts, empty: [...empty] };
}
