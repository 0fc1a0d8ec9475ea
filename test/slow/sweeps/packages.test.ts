import { readdirSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { install, tarball } from "../../support/install.js";
import { withNode } from "../../support/programs.js";
import { Project, succeeds } from "../../support/project.js";

const packages = [
  "write-file-atomic-3.0.0@npm:write-file-atomic@3.0.0",
  "write-file-atomic-3.0.1@npm:write-file-atomic@3.0.1",
  "write-file-atomic@5.0.1",
  "proper-lockfile@4.1.2",
  "@bybrave/proper-lockfile2@5.0.0",
  "lockfile@1.0.4",
  "atomically@2.1.1",
  "conf@15.1.0",
  "lowdb@7.0.1",
  "node-persist@4.0.4",
  "fs-extra@11.4.1",
  "cacache@18.0.4",
];

let project: Project;
test.before(() => {
  project = new Project({ "package.json": { type: "module", private: true } }).copy("test/slow/sweeps/fixtures");
  install(project, tarball(), ...packages);
});

const swept = (args: string[], env = {}) => succeeds(project.run("node", ["sweeps.js", ...args], env));
const causesIn = (report: string) => report.split(/^(?=Cause \d+: )/m).slice(1);

const shortWrite = /^Cause \d: write(Sync)?\(.*\) moves only \d+ of \d+ bytes[^]*rename[^]*The check threw/;
const secondClose = /^Cause \d: close(Sync)?\(\d+\) fails with EIO[^]*Closed 2 times/;
const lostData = /^Cause \d: the power is cut[^]*rename[^]*lost: the \d+ bytes written to/;

/** The causes that each sweep reports, and no others. */
const expected: Record<string, RegExp[]> = {
  "write-file-atomic 3.0.0": [/no fault[^]*Never closed: the handle from open\(.*\n +at node_modules\S+index\.js:89:/],
  "write-file-atomic 3.0.1": [],
  "write-file-atomic": [shortWrite, secondClose],
  "write-file-atomic, crashes, no fsync": [lostData],
  "write-file-atomic, crashes": [],
  "proper-lockfile": [/1 step held back[^]*rmdir[^]*mkdir[^]*rmdir[^]*mkdir[^]*Both hold the lock/],
  "proper-lockfile2": [],
  lockfile: [],
  atomically: [shortWrite, secondClose],
  conf: [shortWrite, secondClose],
  lowdb: [lostData],
  "node-persist": [/the power is cut[^]*not look like a valid/, /the write in writeFile[^]*not look like a valid/],
  "fs-extra": [/rename\("\/from", "\/to"\) fails with EIO[^]*rm\("\/to"/, /the power is cut[^]*rm\("\/to"/],
  cacache: [],
};

for (const [name, causes] of Object.entries(expected)) {
  test(`${name}: ${causes.length === 0 ? "passes" : "is reported"}`, () => {
    const report = swept([name]);
    const found = causesIn(report);
    assert.is(found.length, causes.length, report);
    if (causes.length === 0) assert.match(report, /^passed/);
    for (const [index, cause] of causes.entries()) assert.ok(cause.test(found[index]!), report);
  });
}

test("one line replays a race in a new process, under another seed and on other versions of Node", () => {
  const [cause] = causesIn(swept(["proper-lockfile"]));
  const [, only] = /`only: "(.*?)"`/.exec(cause!)!;
  const timelineOf = (report: string) => report.slice(0, report.indexOf("The check threw"));
  for (const major of [20, 22, 24, 26]) {
    const [replayed] = causesIn(swept(["proper-lockfile", only!], { ...withNode(major), POLICYBIND_SEED: "99" }));
    assert.is(timelineOf(replayed ?? ""), timelineOf(cause!), `Node ${major}`);
  }
});

for (const name of ["write-file-atomic", "atomically", "conf", "node-persist"]) {
  test(`${name}: a real write that falls short leaves a cut-off file, as its sweep says`, () => {
    const isAtomic = name !== "node-persist";
    project.write(isAtomic ? { [`${name}/config.json`]: "{}" } : {});
    const command = ["-c", 'ulimit -f 8; exec "$@"', "sh", process.execPath, "full-disk.js", name, project.path(name)];
    assert.is(succeeds(project.run("sh", command)).trim(), isAtomic ? "saved" : "EFBIG");
    const [file] = readdirSync(project.path(name));
    assert.throws(() => JSON.parse(project.read(`${name}/${file}`)), /Unterminated string/);
  });
}

test.run();
