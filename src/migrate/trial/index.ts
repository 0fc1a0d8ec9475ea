// `--verify`: the project's own `build` and `test`, before and after.
import type { Manifest } from "../manifest.js";
import { lossesIn, outputsBetween, treeOf, type Outputs, type Types } from "./outputs.js";
import { passedIn, runScript, type ScriptRun } from "./scripts.js";

export interface Trial {
  readonly build?: ScriptRun & { readonly outputs: Outputs };
  readonly test?: ScriptRun & { readonly passed: number | undefined };
}

/** Runs those of the two scripts that the project had to begin with. */
export async function runTrial(
  { folder, fields }: Manifest,
  signal: AbortSignal,
  onScript: (name: string) => void,
): Promise<Trial> {
  const run = (name: "build" | "test"): Promise<ScriptRun> | undefined => {
    if (fields.scripts?.[name] === undefined) return undefined;
    onScript(name);
    return runScript(name, folder, signal);
  };
  const start = treeOf(folder);
  const built = await run("build");
  const build = built && { ...built, outputs: outputsBetween(folder, start, treeOf(folder)) };
  const tested = await run("test");
  return { build, test: tested && { ...tested, passed: passedIn(tested.output) } };
}

/** A script that fails, and counts no tests, cannot get worse. */
export const canShowLosses = ({ build, test }: Trial): boolean => Boolean(build?.ok || test?.ok || test?.passed);

export interface Loss {
  readonly what: string;
  /** What the script printed, if that tells why. */
  readonly output?: string;
}

export function lossesBetween(before: Trial, after: Trial, types: Types, isOurs: (path: string) => boolean): Loss[] {
  const losses: Loss[] = [];
  if (before.build && after.build) {
    const { ok, output, outputs } = after.build;
    if (before.build.ok && !ok) losses.push({ what: "the build script fails", output });
    else losses.push(...lossesIn(before.build.outputs, outputs, types, isOurs).map((what) => ({ what })));
  }
  if (before.test && after.test) {
    const { ok, output, passed = 0 } = after.test;
    const earlier = before.test.passed ?? 0;
    if (passed < earlier) losses.push({ what: `fewer tests pass: ${passed}, and ${earlier} before`, output });
    else if (before.test.ok && !ok) losses.push({ what: "the test script fails", output });
  }
  return losses;
}

/** What a trial with no losses has shown, and what it could not. */
export function findingsOf(before: Trial, after: Trial, types: Types): string[] {
  const { build, test } = after;
  const same = types === "kept" && build?.outputs.declarations.size ? ", with the same declarations" : "";
  const count =
    test?.passed === undefined ? undefined : `${test.passed} passed, and ${before.test?.passed ?? 0} before`;
  return [
    `build: ${!build ? "there is no such script" : build.ok ? `makes all the files that it did${same}` : "fails, as it did before"}.`,
    `test: ${!test ? "there is no such script" : `${test.ok ? "passes" : "fails, as it did before"} (${count ?? "it prints no count to compare"})`}.`,
  ];
}
