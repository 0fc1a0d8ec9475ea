// The reader, on seeded damage to a file that has every kind of entry and value.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fakeRandom } from "policybind/random/mock";
import { replay } from "policybind/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { root } from "../support/project.js";
import { project, rejection } from "./support.js";
import { options, run } from "./version-1.js";

const original = readFileSync(join(root, "test/recording/fixtures/version-1.json"), "utf8");
const file = project.path("damaged.json");
const rounds = Number(process.env.RECORDING_DAMAGES ?? 300);
const { randomInt } = fakeRandom(process.env.RECORDING_SEED ?? 1);
const any = <V>(values: V[]): V => values[randomInt(values.length)];

/** Every place in the file that holds a value. */
function placesIn(holder: any): [any, string][] {
  if (typeof holder !== "object" || holder === null) return [];
  return Object.keys(holder).flatMap((key) => [[holder, key], ...placesIn(holder[key])] as [any, string][]);
}

const odd = [null, true, -1, 0, 1, 7, 2 ** 40, "", "then", "__proto__", [], {}, { $: "unknown" }, { $: [] }, [[]]];
const edits: ((holder: any, key: string, places: [any, string][]) => unknown)[] = [
  (holder, key) => (Array.isArray(holder) ? holder.splice(+key, 1) : delete holder[key]),
  (holder, key) => (Array.isArray(holder) ? holder.splice(+key, 0, holder[key]) : (holder[key] = [holder[key]])),
  (holder, key) => (holder[key] = any(odd)),
  (holder, key, places) => (holder[key] = structuredClone(Reflect.get(...any(places)))),
];

function damaged(): Buffer | string {
  if (randomInt(4) === 0) return Buffer.from(original).with(randomInt(original.length), randomInt(256)) as Buffer;
  const json = JSON.parse(original);
  const places = placesIn(json);
  any(edits)(...any(places), places);
  return JSON.stringify(json);
}

function isProgramsOwn(error: any): boolean {
  const frame = error?.stack
    ?.split("\n")
    .find((line: string) => /^ +at /.test(line) && !/node:|<anonymous>\)/.test(line));
  return !frame || /version-1\.|decodeError/.test(frame);
}

test("a damaged file ends in a coded error, or is another valid recording", async () => {
  const problems: string[] = [];
  // The program does not listen for the errors of its sockets.
  const escaped = (error: any) => error?.code === "ERR_UNHANDLED_ERROR" || problems.push(`It escaped: ${error?.stack}`);
  process.on("uncaughtException", escaped);
  // Given other data, the program can leave a rejection of its own unhandled.
  process.on("unhandledRejection", () => {});
  let refused = 0;
  for (let round = 0; round < rounds; round++) {
    writeFileSync(file, damaged());
    await replay(file, run, { ...options, timeout: 20 }).catch((error) => {
      if (error?.name === "RecordingError" && /^(RECORDING|REPLAY)_/.test(error.code)) refused++;
      // Other data can make the program fail by itself, or be an error that it does not catch.
      else if (!isProgramsOwn(error)) problems.push(`${round}: ${error?.stack}`);
    });
  }
  process.off("uncaughtException", escaped);
  assert.is(problems.length, 0, problems.join("\n"));
  assert.ok(refused > rounds / 2);
});

test("entries that do not fit together are refused before the code runs", async () => {
  const call = (rest: object) => ({ do: "call", member: "f", ...rest });
  const promise = call({ returns: { $: "promise", id: 1 } });
  const stream = call({ returns: { $: "webStream", id: 1 } });
  const nested = `${"[".repeat(100_000)}${"]".repeat(100_000)}`;
  const cases: [object[], string][] = [
    [[promise, { event: "resolve", on: 1 }, { event: "reject", on: 1 }], "entry 3 comes after promise 1 has ended"],
    [[promise, { event: "emit", on: 1, name: "data" }], "entry 2 is an event that promise 1 cannot have"],
    [[stream, { event: "resolve", on: 1 }], "entry 2 is an event that webStream 1 cannot have"],
    [[promise, stream], "entry 2 gives the id 1 to a second thing"],
    [[call({ returns: 1, throws: 2 })], "both returns and throws"],
    [[call({ returns: { $: "argument", path: [0] } })], "refers to an argument that no call has"],
    [[call({ returns: { $: "callback", id: 1 } })], "that the code never gave"],
    [[call({ returns: { $: "space", length: 1 } })], 'a value of kind "space"'],
    [[call({ returns: "nested" })], "nested too deeply"],
  ];
  for (const [entries, message] of cases) {
    const shapes = { binding: { kind: "object", methods: ["f"], properties: [] } };
    const text = JSON.stringify({ format: "policybind recording", version: 1, shapes, entries });
    writeFileSync(file, text.replace('"nested"', nested));
    assert.match(
      (
        await rejection(
          replay(file, () => assert.unreachable()),
          "RECORDING_INVALID",
        )
      ).message,
      message,
    );
  }
});

test.run();
