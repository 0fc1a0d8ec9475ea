import * as fs from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { writeChanges, type Disk } from "../../src/migrate/write.js";
import { Project } from "../support/project.js";
import { snapshot } from "./support.js";

function prepare() {
  const project = new Project({ "src/a.ts": "a", "src/b.ts": "b" });
  const change = (file: string, before?: string) => ({
    path: project.path(file),
    before: before === undefined ? undefined : Buffer.from(before),
    after: Buffer.from(`new ${file}`),
  });
  const changes = [
    change("src/a.ts", "a"),
    change("bindings/fs/policy.ts"),
    change("bindings/fs/mock.ts"),
    change("src/b.ts", "b"),
  ];
  return { project, changes };
}

/** The real disk, but for its nth call, which for a write leaves a partial file. */
function failingAt(nth: number): Disk {
  let count = 0;
  const failing =
    (name: keyof Disk) =>
    (...args: any[]) => {
      if (++count !== nth) return (fs[name] as any)(...args);
      if (name === "writeFileSync") fs.writeFileSync(args[0], "n");
      throw new Error("ENOSPC: no space left on device");
    };
  const names = ["chmodSync", "mkdirSync", "renameSync", "writeFileSync"] as const;
  return Object.fromEntries(names.map((name) => [name, failing(name)])) as Disk;
}

test("whichever step fails, every file is as it was, and nothing is left behind", () => {
  const { project, changes } = prepare();
  let nth = 1;
  for (let errors; (errors = writeChanges(changes, failingAt(nth))).length > 0; nth++) {
    assert.match(errors[0].message, "ENOSPC: no space left on device. No file was changed.");
    assert.equal(snapshot(project.folder), { "src/a.ts": "a", "src/b.ts": "b" });
    assert.not(fs.existsSync(project.path("bindings")));
  }
  assert.is(nth, 17);
  const files = ["src/a.ts", "src/b.ts", "bindings/fs/policy.ts", "bindings/fs/mock.ts"];
  assert.equal(snapshot(project.folder), Object.fromEntries(files.map((file) => [file, `new ${file}`])));
});

test("a file that was edited meanwhile is not overwritten", () => {
  const { project, changes } = prepare();
  project.write({ "src/b.ts": "edited" });
  assert.match(writeChanges(changes)[0].message, "it has changed since it was read");
  assert.equal(snapshot(project.folder), { "src/a.ts": "a", "src/b.ts": "edited" });
});

test.run();
