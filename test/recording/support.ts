import { readFileSync } from "node:fs";
import { record, replay, type RecordingOptions } from "policybind/testing";
import * as assert from "uvu/assert";
import { Project } from "../support/project.js";

export const project = new Project();
let count = 0;
export const newFile = () => project.path(`recordings/${++count}.json`);

/** Records `run`, replays it, and checks that both gave the same. */
export async function roundTrip<B extends object, R>(binding: B, run: (binding: B) => R, options?: RecordingOptions) {
  const file = newFile();
  const recorded = await record(binding, file, run as (binding: any) => R, options);
  const replayed: Awaited<R> = await replay<any>(file, run, options);
  assert.equal(replayed, recorded);
  return { file, result: replayed, text: readFileSync(file, "utf8") };
}

export async function rejection(promise: Promise<unknown>, code?: string): Promise<any> {
  const error = await promise.then(
    () => assert.unreachable("It should have rejected"),
    (reason) => reason,
  );
  if (code) assert.is(error.code, code, error.stack);
  return error;
}

export { thrown } from "../support/thrown.js";
