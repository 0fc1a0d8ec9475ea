import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { writeFiles } from "../../src/write/index.js";
import { recover } from "../../src/write/recover.js";
import { Project, succeeds } from "../support/project.js";

const before = { "src/": "", "src/a.ts": "a", "src/b.ts": "b", "src/gone.ts": "gone" };
const after = { "src/": "", "src/a.ts": "A", "src/b.ts": "B", "new/": "", "new/fs/": "", "new/fs/policy.ts": "P" };

function prepare() {
  const project = new Project({ "src/a.ts": "a", "src/b.ts": "b", "src/gone.ts": "gone" });
  const changes = ["src/a.ts", "new/fs/policy.ts", "src/gone.ts", "src/b.ts"].map((file) => ({
    path: project.path(file),
    before: before[file] && Buffer.from(before[file]),
    after: after[file] && Buffer.from(after[file]),
  }));
  const write = (disk = fs) => writeFiles(changes, { command: "migrate", home: project.folder, disk });
  return { project, write };
}

const contents = ({ folder }: Project) =>
  Object.fromEntries(
    (fs.readdirSync(folder, { recursive: true }) as string[]).map((file) =>
      fs.statSync(join(folder, file)).isFile() ? [file, fs.readFileSync(join(folder, file), "utf8")] : [`${file}/`, ""],
    ),
  );

/** The real disk, on which the changing calls that `fails` picks throw. The first of them, if a write, does half its work. */
function faulty(fails: (nth: number, name: string) => boolean) {
  const disk = { ...fs, count: 0, hasFailed: false };
  for (const name of ["mkdir", "writeFile", "chmod", "link", "copyFile", "rename", "rm", "rmdir"]) {
    disk[`${name}Sync`] = (...args) => {
      if (!fails(++disk.count, name)) return fs[`${name}Sync`](...args);
      if (!disk.hasFailed && name === "writeFile") fs.writeFileSync(args[0], "{");
      disk.hasFailed = true;
      throw new Error("ENOSPC: no space left on device");
    };
  }
  return disk;
}

function ageJournals({ folder }: Project) {
  for (const name of fs.readdirSync(folder)) if (name.startsWith(".")) fs.utimesSync(join(folder, name), 1, 1);
}

test("whichever step fails, every file is as it was or every file is new", () => {
  let failures = 0;
  for (let step = 1; ; step++) {
    const { project, write } = prepare();
    const disk = faulty((nth) => nth === step);
    const failure = write(disk);
    if (failure) failures++;
    else recover(project.folder);
    assert.equal(contents(project), failure ? before : after, `step ${step}`);
    if (!disk.hasFailed) break;
  }
  assert.ok(failures > 12);
});

test("killed at any step, and again at any step of the recovery, no file is lost and the next run mends it", () => {
  const codes = new Set();
  for (let step = 1, isKilled = true; isKilled; step++) {
    for (let second = 1, isKilledAgain = true; isKilledAgain; second++) {
      const { project, write } = prepare();
      const [first, next] = [faulty((nth) => nth >= step), faulty((nth) => nth >= second)];
      const failure = write(first);
      for (const file of ["src/a.ts", "src/b.ts"]) assert.ok([before[file], after[file]].includes(project.read(file)));
      ageJournals(project);
      for (const { code } of [...recover(project.folder, next), ...recover(project.folder)]) codes.add(code);
      assert.equal(contents(project), failure ? before : after, `steps ${step} and ${second}`);
      [isKilled, isKilledAgain] = [first.hasFailed, next.hasFailed];
    }
  }
  assert.equal([...codes].sort(), ["PB4301", "PB4302", "PB4304"]);
});

test("a disk without hard links serves too", () => {
  const { project, write } = prepare();
  assert.is(write(faulty((_, name) => name === "link")), undefined);
  assert.equal(contents(project), after);
});

test("a file that was edited meanwhile is not overwritten", () => {
  const { project, write } = prepare();
  project.write({ "src/b.ts": "edited" });
  assert.match(write()!.error.message, "it has changed since it was read");
  assert.equal(contents(project), { ...before, "src/b.ts": "edited" });
});

test("an edit made after the kill is kept, beside the original", () => {
  const { project, write } = prepare();
  let renames = 0;
  write(faulty((_, name) => (renames += Number(name === "rename")) > 1));
  project.write({ "src/a.ts": "edited" });
  const [, edited] = recover(project.folder);
  assert.is(edited.code, "PB4303");
  const original = `src/${/a\.ts\.policybind-\w+\.old/.exec(edited.fix)![0]}`;
  assert.equal(contents(project), { ...before, "src/a.ts": "edited", [original]: "a" });
});

test("links and permissions stay", () => {
  const { project, write } = prepare();
  fs.renameSync(project.path("src/a.ts"), project.path("real.ts"));
  fs.symlinkSync("../real.ts", project.path("src/a.ts"));
  fs.chmodSync(project.path("src/b.ts"), 0o751);
  assert.is(write(), undefined);
  assert.is(project.read("real.ts"), "A");
  assert.ok(fs.lstatSync(project.path("src/a.ts")).isSymbolicLink());
  assert.is(fs.statSync(project.path("src/b.ts")).mode & 0o777, 0o751);
});

/** A process that sends itself the signal between two renames. */
async function interrupted(signal: string) {
  const { project } = prepare();
  const script = `
    import fs from "node:fs";
    import { writeFiles } from ${JSON.stringify(pathToFileURL(join(import.meta.dirname, "../../src/write/index.js")))};
    const renameSync = (from, to) => (fs.renameSync(from, to), to.endsWith("a.ts") && process.kill(process.pid, "${signal}"));
    const changes = ["a", "b"].map((name) => ({ path: "src/" + name + ".ts", before: "anything", after: Buffer.from("new") }));
    writeFiles(changes, { command: "migrate", home: ".", disk: { ...fs, renameSync } });`;
  const child = spawn(process.execPath, ["--input-type=module", "-e", script], { cwd: project.folder });
  assert.equal(await once(child, "exit"), [null, signal]);
  return project;
}

for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  test(`${signal} ends the process once all is written`, async () => {
    assert.equal(contents(await interrupted(signal)), { ...before, "src/a.ts": "new", "src/b.ts": "new" });
  });
}

test("after SIGKILL the next command undoes the job, and says so", async () => {
  const project = await interrupted("SIGKILL");
  assert.equal([project.read("src/a.ts"), project.read("src/b.ts")], ["new", "b"]);
  project.write({ "package.json": "{}" });
  const run = project.policybind("init", "--dry-run");
  succeeds(run);
  assert.match(run.output, "PB4301: An earlier `policybind migrate` was stopped");
  assert.equal(contents(project), { ...before, "package.json": "{}" });
});

test.run();
