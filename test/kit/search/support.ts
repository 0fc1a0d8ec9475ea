import { sweep } from "policybind/testing";
import * as assert from "uvu/assert";
import { rejection } from "../support.js";
import type { Planted } from "./planted.js";

/** The report of a sweep that must fail. */
export async function reportOf(swept: Promise<unknown>): Promise<string> {
  const error = await rejection(swept);
  if (error.name !== "VerificationError") throw error;
  return error.message;
}

export const casesIn = (report: string): string[] => [...report.matchAll(/`only: "(.*?)"`/g)].map(([, text]) => text!);

/** The first cause in a report, from its headline to the line that replays it. */
export const firstCause = (report: string): string => /^Cause 1: [^]*?to the sweep\./m.exec(report)![0];

/** The bug is found and its line replays it, under another seed; the twin passes. */
export async function proves({ options, report }: Planted, seed: number): Promise<void> {
  const found = await reportOf(sweep({ ...options(false), seed }));
  assert.ok(report.test(found), `With seed ${seed}, the report does not match ${report}:\n${found}`);
  const replayed = await reportOf(sweep({ ...options(false), seed: seed + 1, only: casesIn(found)[0] }));
  assert.is(firstCause(replayed), firstCause(found));
  await sweep({ ...options(true), seed });
}
