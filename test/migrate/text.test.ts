import { chmodSync, lstatSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { succeeds } from "../support/project.js";
import { legacyProject, lines, migrate, once, snapshot } from "./support.js";

const utf16 = (text: string) => Buffer.from(`\uFEFF${text}`, "utf16le");
const access = 'import { policy } from "policybind";';
const clock = 'import type { Clock } from "../bindings/clock/policy.js";';
const fs = 'import type { Fs } from "../bindings/fs/policy.js";';
const plain = lines("// \u{1F600}", "export const now = () => Date.now();");
const plainAfter = lines(
  access,
  clock,
  "",
  "// \u{1F600}",
  "export const now = <T extends Clock = Clock>() => policy<T>().now();",
);

/** Each file before and after. */
const cases: Record<string, [before: string | Buffer, after: string | Buffer]> = {
  "a licence header and a trailing comment on the only import": [
    lines(
      "/* Copyright 2020. MIT licence. */",
      'import { existsSync } from "node:fs"; // the disk',
      "",
      'export const is = existsSync(".");',
    ),
    lines(
      "/* Copyright 2020. MIT licence. */",
      access,
      `${fs} // the disk`,
      "",
      'export const is = policy<Fs>().existsSync(".");',
    ),
  ],
  "a shebang and a header, with no import": [
    lines("#!/usr/bin/env node", "// Copyright 2020", "/** Now. */", "export const at = Date.now();"),
    lines(
      "#!/usr/bin/env node",
      "// Copyright 2020",
      access,
      clock,
      "",
      "/** Now. */",
      "export const at = policy<Clock>().now();",
    ),
  ],
  "a directive": [
    lines('"use client";', "", "export const at = Date.now();"),
    lines('"use client";', "", access, clock, "", "export const at = policy<Clock>().now();"),
  ],
  "@ts-expect-error above a rewritten call": [
    lines(
      "export function f() { // why",
      "  // @ts-expect-error: too many",
      "  Date.now(1);",
      "  return Date // the global",
      "    .now();",
      "}",
    ),
    lines(
      ...[access, clock, "", "export function f<T extends Clock = Clock>() { // why", "  const T = policy<T>();"],
      ...["  // @ts-expect-error: too many", "  T.now(1);", "  return T // the global", "    .now();", "}"],
    ),
  ],
  "a byte-order mark, CRLF, tabs, no semicolons, single quotes and an emoji": [
    "\uFEFFimport {join} from 'node:path'\r\n\r\nexport function f() {\r\n\treturn join('\u{1F600}', `${Date.now()}${Date.now()}`)  \r\n}",
    "\uFEFFimport {join} from 'node:path'\r\nimport {policy} from 'policybind'\r\n" +
      "import type {Clock} from '../bindings/clock/policy.js'\r\n\r\nexport function f<T extends Clock = Clock>() {\r\n" +
      "\tconst T = policy<T>()\r\n\treturn join('\u{1F600}', `${T.now()}${T.now()}`)  \r\n}",
  ],
  "no semicolons, before a line that starts with a bracket": [
    lines("export const x = 1", "export function f() {", "  [Date.now(), Date.now()].sort()", "}"),
    lines(
      ...[
        access.slice(0, -1),
        clock.slice(0, -1),
        "",
        "export const x = 1",
        "export function f<T extends Clock = Clock>() {",
      ],
      ...["  const T = policy<T>();", "  [T.now(), T.now()].sort()", "}"],
    ),
  ],
  "an import list over several lines, with comments": [
    lines(
      "import {",
      "  existsSync, // first",
      "  type Stats,",
      "  Dirent,",
      "  statSync,",
      '} from "node:fs";',
      "export const f = (d?: Dirent): Stats | false => existsSync('') && statSync('');",
    ),
    lines(
      ...["import type {", "  // first", "  Stats,", "  Dirent,", '} from "node:fs";', access, fs],
      "export const f = <T extends Fs = Fs>(d?: Dirent): Stats | false => policy<T>().existsSync('') && policy<T>().statSync('');",
    ),
  ],
  "a destructured function at the top is as good as an import": [
    lines("const { now } = Date;", "", "export const age = (since: number) => now() - since;"),
    lines(
      access,
      clock,
      "",
      "export const age = <T extends Clock = Clock>(since: number) => policy<T>().now() - since;",
    ),
  ],
  "names that the new imports would clash with": [
    lines("export class Clock {}", "export const policy = () => Date.now();"),
    lines(
      ...['import { policy as usePolicy } from "policybind";', clock.replace("Clock", "Clock as ClockPolicy"), ""],
      ...[
        "export class Clock {}",
        "export const policy = <T extends ClockPolicy = ClockPolicy>() => usePolicy<T>().now();",
      ],
    ),
  ],
  "UTF-16, little-endian": [utf16(plain), utf16(plainAfter)],
  "UTF-16, big-endian": [utf16(plain).swap16(), utf16(plainAfter).swap16()],
};

const pathOf = (index: number) => `src/case ${String(index).padStart(2, "0")}.ts`;

const migrated = once(() => {
  const project = legacyProject(
    Object.fromEntries(Object.values(cases).map(([before], index) => [pathOf(index), before])),
  );
  project.write({ "linked.ts": plain });
  symlinkSync(project.path("linked.ts"), project.path("src/link.ts"));
  chmodSync(project.path(pathOf(1)), 0o751);
  const before = snapshot(project.folder);
  const printed = succeeds(project.policybind("migrate", "src"));
  const afterDryRun = snapshot(project.folder);
  return { project, before, printed, afterDryRun, report: migrate(project, "src") };
});

for (const [index, [name, [, after]]] of Object.entries(cases).entries()) {
  test(name, () => {
    const bytes = readFileSync(migrated().project.path(pathOf(index)));
    if (typeof after === "string") assert.fixture(bytes.toString(), after);
    else assert.equal(bytes, after);
  });
}

test("file modes and links stay", () => {
  const { project } = migrated();
  if (process.platform !== "win32") assert.is(statSync(project.path(pathOf(1))).mode & 0o777, 0o751);
  assert.ok(lstatSync(project.path("src/link.ts")).isSymbolicLink());
});

test("without --write it prints a diff and a summary, and writes nothing", () => {
  const { before, afterDryRun, printed, report } = migrated();
  assert.equal(afterDryRun, before);
  assert.match(printed, "--- /dev/null\n+++ b/bindings/clock/policy.ts\n");
  assert.match(printed, '-import { existsSync } from "node:fs"; // the disk\n');
  assert.match(printed, "Fs (bindings/fs/policy.ts): existsSync, statSync");
  assert.match(printed, `Would move ${report.found} of ${report.found} uses`);
});

test.run();
