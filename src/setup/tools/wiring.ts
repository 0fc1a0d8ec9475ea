import { posix } from "node:path";
import { findUp } from "../../source/find-up.js";
import { nameOf } from "../../source/paths.js";
import type { Production } from "../configs/production.js";
import type { Tests } from "../configs/tests.js";
import type { Draft } from "../draft.js";
import type { Program } from "../program.js";
import type { Step } from "../scripts/step.js";
import type { Survey } from "../survey.js";

/** All that it takes to plug policybind into a tool. */
export interface Wiring {
  readonly draft: Draft;
  readonly survey: Survey;
  readonly production: Production;
  readonly tests: Tests;
  readonly program: Program;
}

export interface Bound {
  readonly binds: "build" | "run" | "test";
}

export interface Unbound {
  readonly effect: "ships" | "runs";
  readonly reason: string;
  readonly advice: string;
  /** The file or folder that it writes, if that is known. */
  readonly output?: string | undefined;
}

/** What became of a step. Nothing, if it has no part in building or running the program. */
export type Verdict = Bound | Unbound | undefined;

export type Wire = (step: Step, wiring: Wiring) => Verdict;

/** The `project` option that a host needs in `folder`, or nothing where it finds the tsconfig by itself. */
export function projectFrom(
  folder: string,
  path: string,
  usual: "tsconfig.json" | "tsconfig.test.json",
): string | undefined {
  const nearest = findUp(usual, folder);
  const isAbove = nameOf(path) === usual && `${folder}/`.startsWith(path.slice(0, -usual.length));
  return isAbove && (nearest === undefined || nearest.length <= path.length) ? undefined : posix.relative(folder, path);
}

/** The verdict on a tool whose configuration could not be edited. */
export const needsEdit = (effect: Unbound["effect"], { survey }: Wiring, path: string, advice: string): Unbound => ({
  effect,
  reason: `${survey.relative(path)} lacks policybind`,
  advice,
});
