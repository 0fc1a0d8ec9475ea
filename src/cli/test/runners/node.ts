import type { TestEvent } from "node:test/reporters";
import { pathToFileURL } from "node:url";
import type { BundleExports, Job, Report } from "./protocol.js";

const counts = { pass: 0, fail: 0, skipped: 0, todo: 0 };
let isReporting = false;
let failed = false;
let failures = "";
/** Tests and suites that have been declared, and have not ended. */
let pending = 0;

/** Runs one file in this process, as `node --test` has it run: top-level hooks apply to the whole process. */
export async function runNodeTests({ bundle, files: [file] }: Job, finish: (report: Report) => void): Promise<void> {
  let isLoaded = false;
  let isIdle = false;
  isReporting = true;
  process.once("beforeExit", () => (isIdle = true));
  process.on("exit", () => {
    const total = counts.pass + counts.fail + counts.skipped + counts.todo;
    // A file may end the process itself, but only after its last test.
    if (!isLoaded || !(isIdle || (pending <= 0 && total > 0))) return;
    finish({ failed, counts, failures, empty: total === 0 && !failed ? [file!.path] : [] });
  });
  try {
    const { files } = (await import(pathToFileURL(bundle).href)) as BundleExports;
    await files[file!.path]!();
  } catch (error) {
    console.error(error);
    console.error(`✖ ${file!.name} threw while loading`);
    failed = true;
  }
  isLoaded = true;
}

/** Node's `spec` reporter, with what it would print at the end kept for the end of the whole run. */
export async function* reporter(events: AsyncIterable<TestEvent>): AsyncGenerator<string> {
  const printer = new (await import("node:test/reporters")).spec();
  for await (const event of events) {
    const { type, data } = event;
    if (type === "test:enqueue") pending++;
    if (
      type === "test:diagnostic" &&
      data.nesting === 0 &&
      /^(?:tests|suites|pass|fail|cancelled|skipped|todo|duration_ms) [\d.]+$/.test(data.message)
    )
      continue;
    if (type === "test:pass" || type === "test:fail") {
      pending--;
      const isTodo = data.todo !== undefined && data.todo !== false;
      const end = isTodo
        ? "todo"
        : type === "test:fail"
          ? "fail"
          : data.skip !== undefined && data.skip !== false
            ? "skipped"
            : "pass";
      failed ||= end === "fail";
      if (data.details.type !== "suite") counts[end]++;
    }
    printer.write(event);
    const text = printer.read() as Buffer | null;
    if (text) yield String(text);
  }
  for await (const text of printer.end()) failures += String(text);
  // A uvu file may have borrowed from node:test.
  if (!isReporting && failures !== "") yield failures;
}
