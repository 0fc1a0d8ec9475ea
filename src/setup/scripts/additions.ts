// The scripts that a project gets where it has none for the job.
import { existsSync } from "node:fs";
import type { Wired } from "../tools/index.js";
import type { Wiring } from "../tools/wiring.js";
import { asWord } from "./shell.js";

const isFree = ({ survey }: Wiring, name: string): boolean =>
  /^$|no test specified/.test(survey.scripts.get(name) ?? "");

/** Gives the name that the script has. */
function add(wiring: Wiring, name: string, command: string, mayTakeName = true): string {
  const { manifest } = wiring.survey;
  const key = mayTakeName && isFree(wiring, name) ? name : `${name}:policybind`;
  if (!isFree(wiring, key)) return key;
  manifest.set(["scripts", key], command);
  manifest.note(`added the script ${key}: ${command}`);
  return key;
}

function projectOption({ survey }: Wiring, path: string, usual: string): string {
  return survey.relative(path) === usual ? "" : ` -p ${asWord(survey.relative(path))}`;
}

function addBuild(wiring: Wiring): void {
  const { draft, survey, production } = wiring;
  const { folder, options } = production.members[0]!;
  const candidates = ["src/main", "src/index", "src/cli", "src/server", "src/app", "main", "index"].flatMap((name) =>
    [".ts", ".mts", ".tsx"].map((extension) => `${folder}/${name}${extension}`),
  );
  const found = candidates.find((candidate) => existsSync(candidate));
  const entry = survey.relative(found ?? candidates[0]!);
  if (!found) draft.notes.push(`The build script starts from ${entry}: write that file, or name another.`);
  const outDir = survey.relative(options.outDir ?? `${survey.folder}/dist`) || "dist";
  const format = survey.manifest.get("type") === "module" ? "" : " --format cjs";
  const project = projectOption(wiring, production.root.path, "tsconfig.json");
  const name = add(wiring, "build", `policybind build ${asWord(entry)}${project} --outdir ${asWord(outDir)}${format}`);
  if (name !== "build")
    draft.notes.push(`\`npm run ${name}\` binds policies. It makes one bundle, and no declarations.`);
}

function addTest(wiring: Wiring, isMember: boolean): void {
  const { draft, survey, tests } = wiring;
  const runner = isFree(wiring, "test") ? ["vitest", "jest"].find(survey.declares) : undefined;
  const paths = tests.places.map(survey.relative);
  const named = paths.join() === "test" ? [] : paths.map(asWord);
  const own = ["policybind test", ...named].join(" ") + projectOption(wiring, tests.path, "tsconfig.test.json");
  // A script called `test` would join the workspace's, and fail it for want of tests.
  const name = add(wiring, "test", runner ? runner.replace("vitest", "vitest run") : own, !isMember);
  if (name !== "test")
    draft.notes.push(`Run a test that hands in a fake, written for node:test or uvu, with \`npm run ${name}\`.`);
}

/** `isMember` is for a package in a workspace. */
export function addScripts(wiring: Wiring, { verdicts, hasBundler }: Wired, isMember: boolean): void {
  const { survey, production, tests } = wiring;
  const binds = (kind: string): boolean =>
    [...verdicts.values()].some((one) => one && "binds" in one && one.binds === kind);
  // TypeScript 7 has no other way to build.
  const isStuck = [...verdicts].some(
    ([{ tool }, verdict]) => /^(?:tsc|tsgo)$/.test(tool) && verdict && "effect" in verdict,
  );
  const isNew =
    isFree(wiring, "build") && !isMember && [...verdicts.values()].every((one) => !one || !("effect" in one));
  const isOld = (survey.versionOf("typescript")?.major ?? 7) < 7;
  if (!binds("build") && !hasBundler && (isNew || (isStuck && !isOld))) addBuild(wiring);
  if (!binds("test") && !survey.runs("vitest", "jest")) addTest(wiring, isMember);
  if (
    survey.scripts.steps.some(
      ({ tool, args }) => tool === "policybind" && args[0] === "check" && !args.includes("--built"),
    )
  )
    return;
  const project = projectOption(wiring, production.root.path, "tsconfig.json");
  add(wiring, "check", `policybind check${project && `${project} -p ${asWord(survey.relative(tests.path))}`}`);
}
