import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { run } from "node:test";
import { spec, type TestEvent } from "node:test/reporters";
import { pathToFileURL } from "node:url";
import type { Job, Report } from "./protocol.js";

/** Runs each file in a process of its own, as `node --test` does: top-level hooks apply to the whole process. */
export async function runNodeTests(job: Job): Promise<Report> {
  const bundle = JSON.stringify(pathToFileURL(job.bundle).href);
  const launchers = new Map(
    job.files.map((file, index) => {
      const launcher = join(dirname(job.bundle), `${index}.mjs`);
      writeFileSync(launcher, `import { files } from ${bundle};\nawait files[${JSON.stringify(file.path)}]();\n`);
      return [launcher, file];
    }),
  );

  const empty: string[] = [];
  let failed = false;
  async function* observe(events: AsyncIterable<TestEvent>): AsyncGenerator<TestEvent> {
    for await (const event of events) {
      const data = event.data as { name?: string; file?: string; todo?: string | boolean } | undefined;
      // Node reports a file as a test only if it crashed, or had none.
      const file = launchers.get(data?.name ?? "");
      if (file && event.type === "test:pass") empty.push(file.path);
      if (file) Object.assign(data!, { name: file.name, file: file.path });
      if (event.type === "test:fail" && (data?.todo === undefined || data.todo === false)) failed = true;
      yield event;
    }
  }
  // Ending this process alone would leave those of the files running.
  const stop = new AbortController();
  process.once("SIGTERM", () => {
    stop.abort();
    process.exit(1);
  });
  const events = run({ files: [...launchers.keys()], concurrency: true, signal: stop.signal });
  await pipeline(events, observe, new spec(), process.stdout, { end: false });
  return { failed, empty };
}
