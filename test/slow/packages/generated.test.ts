// Legacy programs that nobody wrote: each is migrated, built in every way, and must log what the original logs.
// LEGACY_PROGRAMS and LEGACY_SEED choose how many, and which.
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { legacyProject, migrate, run, type Build } from "../../migrate/support.js";
import { legacyProgram, systemModule, type LegacyProgram } from "./legacy-programs.js";

const count = Number(process.env.LEGACY_PROGRAMS ?? 200);
const firstSeed = Number(process.env.LEGACY_SEED ?? 1);
/** Programs share a project, since starting TypeScript costs far more than migrating one of them. */
const batchSize = 250;

/** A system whose every answer depends on the calls before it, so that a lost, added or moved call shows. */
const world = `
import crypto from "node:crypto";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import os from "node:os";
const RealDate = Date;
let log: string[] = [];
function system(note: (call: string) => number) {
  return {
    existsSync: (path: string) => note("exists " + path) % 2 === 0,
    hostname: () => "host" + note("hostname"),
    randomUUID: () => "id" + note("uuid"),
    now: () => note("now"),
    random: () => note("random") / 10,
    cwd: () => "/" + note("cwd"),
    performance: { now: () => note("performance") },
    Date: class extends RealDate {
      constructor(time?: number) { super(time ?? note("date")); }
      static now = () => note("now");
    },
    env: {},
  };
}
export const fake = system((call) => log.push(call));
let isFaked = false;
const real = system((call) => log.push(isFaked ? "REAL " + call : call));
Object.assign(fs, { existsSync: real.existsSync });
Object.assign(os, { hostname: real.hostname });
Object.assign(crypto, { randomUUID: real.randomUUID });
Object.assign(globalThis.crypto, { randomUUID: real.randomUUID });
Object.assign(globalThis, { Date: real.Date });
Object.assign(performance, real.performance);
Object.assign(Math, { random: real.random });
Object.assign(process, { cwd: real.cwd });
syncBuiltinESMExports();
export function observe(entry: () => unknown, faked = false) {
  [log, isFaked, fake.env] = [[], faked, {}];
  delete process.env.LEGACY;
  console.log(JSON.stringify([entry(), log, (faked ? fake.env : process.env).LEGACY]));
}`;

async function compare(programs: LegacyProgram[], seed: number): Promise<void> {
  const sources = programs.flatMap(({ modules }, index) =>
    Object.entries(modules).map(([name, text]) => [`src/p${index}/${name}.ts`, text]),
  );
  const script = (observe: (entry: string, program: LegacyProgram) => string, ...head: string[]) =>
    [
      'import { fake, observe } from "./world.js";',
      ...head,
      ...programs.map(
        ({ modules }, index) =>
          `import { entry as e${index} } from "../src/p${index}/${Object.keys(modules).at(-1)}.js";`,
      ),
      ...programs.map((program, index) => observe(`e${index}`, program)),
    ].join("\n");
  const project = legacyProject({
    ...Object.fromEntries(sources),
    "src/system.ts": systemModule,
    "test/world.ts": world,
    "test/real.ts": script((entry) => `observe(${entry});`),
  });
  const expected = (await run(project, "test/real.ts", "original")).split("\n");
  assert.is(expected.length, programs.length + 1);

  const report = migrate(project, "src");
  assert.equal([...report.left, ...report.skipped], [], `seed ${seed}`);
  const policies = report.policies
    .map(({ name, file }) => `import("../${file.replace(/ts$/, "js")}").${name}`)
    .join(" & ");
  project.write({
    "test/faked.ts": script(
      (entry, { isAllTemplates }) =>
        `observe(() => ${isAllTemplates ? `${entry}<typeof fake>()` : `rebind<All>(fake, ${entry})`}, true);`,
      'import { rebind } from "policybind/testing";',
      `type All = ${policies};`,
    ),
  });

  const builds: [entry: string, Build, "esm" | "cjs"][] = [
    ["real", "production", "esm"],
    ["real", "production", "cjs"],
    ["real", "normal", "esm"],
    // With the normal bindings selected, a use that the fake does not reach logs itself as real.
    ["faked", "normal", "esm"],
  ];
  for (const [entry, how, format] of builds) {
    const actual = (await run(project, `test/${entry}.ts`, how, { format })).split("\n");
    const index = expected.findIndex((line, at) => line !== actual[at]);
    if (index < 0) continue;
    const migrated = Object.keys(programs[index].modules).map((name) => project.read(`src/p${index}/${name}.ts`));
    assert.is(
      actual[index],
      expected[index],
      `Seed ${seed}, program ${index}, ${entry} ${how} ${format}:\n${migrated.join("\n----\n")}`,
    );
  }
}

for (let done = 0; done < count; done += batchSize) {
  const [seed, numRuns] = [firstSeed + done / batchSize, Math.min(batchSize, count - done)];
  test(`${numRuns} generated programs, seed ${seed}`, () => compare(fc.sample(legacyProgram, { seed, numRuns }), seed));
}

test.run();
