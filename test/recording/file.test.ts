import { linkSync, readdirSync, readFileSync, readlinkSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { record, replay } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project } from "../support/project.js";
import { project, rejection, roundTrip } from "./support.js";

const binding = { greet: (name: string) => Buffer.from(`héllo ${name}`) };
const run = (T: typeof binding) => String(T.greet('"{you\\'));
const { text } = await roundTrip(binding, run);

function replayOf(content: string | Buffer) {
  writeFileSync(project.path("edited.json"), content);
  return replay<typeof binding>(project.path("edited.json"), run);
}

test("the file has an entry to a line, and text as text", () => {
  assert.is(
    text,
    String.raw`{
  "format": "policybind recording",
  "version": 1,
  "shapes": {
    "binding": {"kind":"object","methods":["greet"],"properties":[]}
  },
  "entries": [
    {"do":"call","member":"greet","args":["\"{you\\"],"returns":{"$":"bytes","text":"héllo \"{you\\"}}
  ]
}
`,
  );
});

test("a file that an editor, a formatter or Git has saved again still replays", async () => {
  const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
  const formatted = JSON.stringify(JSON.parse(text), null, "\t");
  for (const content of [
    `\ufeff${text}`,
    text.replaceAll("\n", "\r\n"),
    formatted,
    utf16,
    Buffer.from(utf16).swap16(),
  ]) {
    assert.is(await replayOf(content), 'héllo "{you\\');
  }
});

test("a date is compared by its instant, however it is spelled", async () => {
  const dated = (T) => T.at(new Date(0));
  const recorded = await roundTrip({ at: () => "then" }, dated);
  writeFileSync(recorded.file, recorded.text.replace("1970-01-01T00:00:00.000Z", "1970-01-01T05:30:00+05:30"));
  assert.is(await replay(recorded.file, dated), "then");
  await rejection(
    replay<any>(recorded.file, (T) => T.at(new Date(1))),
    "REPLAY_DIVERGED",
  );
});

test("a file cut at any byte is reported as truncated", async () => {
  const bytes = Buffer.from(text.trimEnd());
  for (let size = 0; size < bytes.length; size++)
    await rejection(replayOf(bytes.subarray(0, size)), "RECORDING_TRUNCATED");
});

test("a newer file asks for an upgrade, whatever follows its version", async () => {
  const newer = text.replace('"version": 1', '"version": 2');
  for (const content of [
    newer,
    `${newer.slice(0, 60)} some new syntax`,
    '{"version":2,"format":"policybind recording"}',
  ]) {
    assert.match((await rejection(replayOf(content), "RECORDING_NEWER")).message, /version 2.*Upgrade policybind/);
  }
});

test("a missing, oversized, foreign or damaged file says what is wrong", async () => {
  await rejection(
    replay(project.path("none.json"), () => {}),
    "RECORDING_MISSING",
  );
  truncateSync(project.write({ "huge.json": text }).path("huge.json"), 256 * 2 ** 20 + 1);
  await rejection(
    replay(project.path("huge.json"), () => {}),
    "RECORDING_TOO_LARGE",
  );
  const cases: [string | Buffer, string][] = [
    ["null", "is not a policybind recording"],
    ["version https://git-lfs.github.com/spec/v1\n", "git lfs pull"],
    [text.replace("  ]", "<<<<<<< HEAD\n  ]"), "merge conflict markers"],
    [text.replace('"do":', '"do"'), "not valid JSON at line 8"],
    [Buffer.from(text, "latin1"), "is not UTF-8 at line 8"],
    [text.replace('"call"', '"dance"'), 'entry 1 has no valid "do"'],
    [text.replace('"returns"', '"retruns"'), 'entry 1 has the unknown field "retruns"'],
    [text.replace('"bytes"', '"blob"'), 'the unknown kind "blob"'],
    [text.replace('"text"', '"hex"'), 'has no valid "hex"'],
    [text.replace('"binding"', '"other"'), 'the shape "binding" is not an object'],
    [text.replace("}}\n", '}},\n{"event":"resolve","on":9}\n'), "entry 2 cannot be replayed"],
  ];
  for (const [content, message] of cases) {
    assert.match((await rejection(replayOf(content), "RECORDING_INVALID")).message, message);
  }
});

test("a recording is replaced whole, through a link, and not at all if the run fails", async () => {
  const folder = new Project({ "real.json": text });
  linkSync(folder.path("real.json"), folder.path("old.json"));
  symlinkSync("real.json", folder.path("link.json"));
  const failing = record(binding, folder.path("link.json"), (T) => (T.greet("x"), assert.unreachable("it failed")));
  assert.is((await rejection(failing)).message, "it failed");
  assert.is(folder.read("real.json"), text);

  await record(binding, pathToFileURL(folder.path("link.json")), (T) => T.greet("again"));
  assert.match(folder.read("real.json"), "héllo again");
  // The old file was never written to: a reader that had it open saw all of it.
  assert.equal([folder.read("old.json"), readlinkSync(folder.path("link.json"))], [text, "real.json"]);
  assert.equal(readdirSync(folder.folder).sort(), ["link.json", "old.json", "real.json"]);
});

test("a file that is not a recording is never overwritten", async () => {
  const path = project.write({ "package.json": "{}" }).path("package.json");
  await rejection(record(binding, path, run), "RECORDING_INVALID");
  assert.is(readFileSync(path, "utf8"), "{}");
});

test.run();
