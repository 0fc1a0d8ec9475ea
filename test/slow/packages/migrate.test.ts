import { existsSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withoutNames } from "../../migrate/same-code.js";
import { bundle, inTestBuild, migrate, once, run } from "../../migrate/support.js";
import type { Project } from "../../support/project.js";
import { packages, projectOf, type RealPackage } from "./real-packages.js";

/** Each error's file and code. The command checks this too, but with code of its own. */
const typeErrors = (project: Project) =>
  [...project.tspc("--pretty", "false").output.matchAll(/^(\S+?)\(\d+,\d+\): error (\w+)/gm)].map(
    ([, file, code]) => `${file} ${code}`,
  );

async function migratePackage(real: RealPackage) {
  const project = projectOf(real);
  const before = {
    printed: await run(project, "test/exercise.ts", "original"),
    code: await bundle(project, "src/index.ts", "original", { minify: true }),
    errors: typeErrors(project),
  };
  return { project, before, report: migrate(project, "src") };
}

const wanted = packages.filter(({ name }) => process.env.PACKAGE?.split(",").includes(name) ?? true);
const migrations = new Map(wanted.map((real) => [real.name, once(() => migratePackage(real))]));

for (const [name, migrated] of migrations) {
  test(`${name}: at least 95% of the uses are moved, with no new type error`, async () => {
    const { project, before, report } = await migrated();
    console.log(`${name}: ${report.moved.length} of ${report.found} uses, ${report.templates.length} templates`);
    assert.ok(report.found > 0 && report.moved.length >= 0.95 * report.found, JSON.stringify(report.left, null, 2));
    assert.equal(typeErrors(project), before.errors);
  });

  test(`${name}: the minified production bundle is the original's code, up to names and import order`, async () => {
    const { project, before } = await migrated();
    const code = await bundle(project, "src/index.ts", "production", { minify: true });
    console.log(`${name}: ${before.code.length} bytes before, ${code.length} after`);
    assert.fixture(withoutNames(code), withoutNames(before.code));
    assert.ok(code.length <= before.code.length * 1.005);
  });

  test(`${name}: a script prints the same before and after`, async () => {
    const { project, before } = await migrated();
    assert.is(await run(project, "test/exercise.ts", "production"), before.printed);
    assert.is(await run(project, "test/exercise.ts", "normal"), before.printed);
  });
}

function withFakes(name: string, title: string, script: (project: Project) => string, check = (_: Project) => {}) {
  const migrated = migrations.get(name);
  if (!migrated) return;
  test(`${name}: ${title}`, async () => {
    const { project } = await migrated();
    await inTestBuild(project, script(project));
    check(project);
  });
}

// The tree is on the disk too, in the test's own folder, where a call that got past the fake would show.
withFakes(
  "rimraf",
  "deletes a tree in fakeFs() without touching the disk, and a sweep runs over it",
  (project) => `import { fakeFs } from "policybind/fs/mock";
    import { rebind, sweep } from "policybind/testing";
    import type { Fs } from "../bindings/fs/policy.js";
    import { rimraf } from "../src/index.js";
    import { rimrafPosix, rimrafPosixSync } from "../src/rimraf-posix.js";
    const tree = ${JSON.stringify(project.write({ "tree/a/b.txt": "", "tree/c.txt": "" }).path("tree"))};
    const filled = () => fakeFs({ [tree + "/a/b.txt"]: "b", [tree + "/c.txt"]: "c" });
    const ways = [
      (fs) => rebind<Fs>(fs, () => rimraf(tree)),
      (fs) => rebind<Fs>(fs, () => rimraf.manualSync(tree)),
      (fs) => rimrafPosix<typeof fs>(tree, {}),
    ];
    for (const remove of ways) {
      const fs = filled();
      assert.equal(await remove(fs), true);
      assert.equal(fs.existsSync(tree), false);
    }
    for (const run of [(fs) => rimrafPosixSync<typeof fs>(tree, {}), ways[2]]) {
      let failures = 0;
      const { runs } = await sweep({
        binding: filled,
        run,
        check: ({ ok }) => void (failures += Number(!ok)),
      });
      assert.ok(runs >= 7 && failures > 0, runs + " runs, " + failures + " failures");
    }`,
  (project) => assert.ok(existsSync(project.path("tree/a/b.txt")) && existsSync(project.path("tree/c.txt"))),
);

withFakes(
  "rxjs",
  "a timer runs on fakeClock()",
  () => `import { fakeClock } from "policybind/clock/mock";
    import { rebind } from "policybind/testing";
    import type { Clock } from "../bindings/clock/policy.js";
    import { take, timer, timestamp } from "../src/index.js";
    const clock = fakeClock();
    const seen = [];
    await rebind<Clock>(clock, async () => {
      timer(3_600_000, 60_000).pipe(take(2), timestamp()).subscribe((tick) => seen.push(tick));
      await clock.advance(3_599_999);
      assert.deepEqual(seen, []);
      await clock.advance(600_000);
    });
    assert.deepEqual(seen, [{ value: 0, timestamp: 3_600_000 }, { value: 1, timestamp: 3_660_000 }]);`,
);

withFakes(
  "ky",
  "a policy argument reaches fetch and the time-out",
  () => `import { fakeClock } from "policybind/clock/mock";
    import { Ky } from "../src/core/Ky.js";
    const clock = fakeClock();
    const fake = { ...clock, fetch: () => new Promise(() => {}) };
    const outcome = Ky.create<typeof fake>("data:,never", { retry: 0 }).catch((error) => error.name);
    await clock.advance(10_000);
    assert.equal(await outcome, "TimeoutError");`,
);

test.run();
