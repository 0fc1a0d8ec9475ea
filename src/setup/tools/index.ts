// Plugs policybind into each program that the scripts run.
import { existsSync } from "node:fs";
import { findConfigModule } from "../edit/config-module.js";
import type { Step } from "../scripts/step.js";
import { wireBuildScript } from "./build-script.js";
import { wireBun } from "./bun.js";
import { bundlers, setUpBundler, wireBundler } from "./bundlers.js";
import { wireDeno } from "./deno.js";
import { wireEsbuild } from "./esbuild.js";
import { setUpJest, wireJest } from "./jest.js";
import { wireNode, wireNodemon, wireSmallRunner, wireTsNode } from "./loader.js";
import { wireMocha } from "./mocha.js";
import { wireNext } from "./next.js";
import { bystanders, judgeOther, unknownBuilder, unknownRunner } from "./others.js";
import { wireNest, wireTsc } from "./typescript.js";
import { setUpVite, wireVite } from "./vite.js";
import type { Verdict, Wire, Wiring } from "./wiring.js";

const ownCommand: Wire = ({ args: [command] }) =>
  command === "test"
    ? { binds: "test" }
    : command === "build" || command === "esbuild"
      ? { binds: "build" }
      : undefined;

const tools: readonly [RegExp, Wire][] = [
  [/^(?:tsc|tspc|tsgo|tsc-watch)$/, wireTsc],
  [/^nest$/, wireNest],
  [/^(?:node|tsx)$/, wireNode],
  [/^(?:ts-node(?:-esm|-script|-transpile-only|-dev)?|tsnd)$/, wireTsNode],
  [/^nodemon$/, wireNodemon],
  [/^deno$/, wireDeno],
  [/^bun$/, wireBun],
  [/^(?:_?mocha|ts-mocha)$/, wireMocha],
  [/^(?:uvu|jasmine)$/, wireSmallRunner],
  [/^jest$/, wireJest],
  [/^(?:vite|vitest|react-router)$/, wireVite],
  [/^(?:rollup|rolldown|webpack(?:-cli|-dev-server)?|tsup(?:-node)?|tsdown)$/, wireBundler],
  [/^esbuild$/, wireEsbuild],
  [/^next$/, wireNext],
  [/^policybind$/, ownCommand],
];

const wireOf = ({ tool }: Step): Wire | undefined => tools.find(([pattern]) => pattern.test(tool))?.[1];

/** A tool with a configuration may be started by hand, by an editor or in CI. Gives whether one of them builds. */
function wireUnscripted(wiring: Wiring): boolean {
  const { survey } = wiring;
  const { folder } = survey;
  const isIdle = (tool: string): boolean => !survey.scripts.steps.some((step) => step.tool.replace(/-.*/, "") === tool);
  const idle = bundlers.filter((tool) => isIdle(tool) && findConfigModule(folder, tool));
  for (const tool of idle) setUpBundler(wiring, tool, folder);
  const hasVite = isIdle("vite") && findConfigModule(folder, "vite") !== undefined;
  if (hasVite) setUpVite(wiring, "vite", folder);
  const hasTestScript = survey.scripts.stepsOf("test").some(({ tool }) => !bystanders.test(tool));
  const isWanted = (tool: string): boolean =>
    isIdle(tool) && (findConfigModule(folder, tool) !== undefined || (survey.declares(tool) && !hasTestScript));
  if (isWanted("vitest")) setUpVite(wiring, "vitest", folder);
  else if (isWanted("jest")) setUpJest(wiring, folder);
  return idle.length > 0 || (hasVite && !survey.declares("vitest"));
}

export interface Wired {
  readonly verdicts: ReadonlyMap<Step, Verdict>;
  readonly hasBundler: boolean;
}

export function wireTools(wiring: Wiring): Wired {
  const { scripts, folder } = wiring.survey;
  const verdicts = new Map<Step, Verdict>();
  // Another package's tools are for `init` to wire there.
  const steps = scripts.steps.filter((step) => step.folder === folder || !existsSync(`${step.folder}/package.json`));
  for (const step of steps) verdicts.set(step, (wireOf(step) ?? judgeOther)(step, wiring));
  scripts.save();
  for (const [step, path] of scripts.modules) {
    if (verdicts.has(step)) verdicts.set(step, wireBuildScript(step, wiring, path) ?? verdicts.get(step));
  }

  // A build or a test that goes through nothing that is known gets no benefit of the doubt.
  for (const name of scripts.names.filter((one) => /^(?:build|bundle|compile|test)$/.test(one))) {
    const own = scripts.stepsOf(name).filter((step) => verdicts.has(step));
    const isTest = name === "test";
    const suspect = own.find(
      (step) => !bystanders.test(step.tool) && (!wireOf(step) || (!isTest && scripts.modules.has(step))),
    );
    const runsJavaScript = isTest && !wiring.survey.testFiles.some((file) => /ts$/.test(file));
    if (suspect && !runsJavaScript && !own.some((step) => verdicts.get(step))) {
      verdicts.set(suspect, isTest ? unknownRunner(suspect) : unknownBuilder(suspect));
    }
  }
  return { verdicts, hasBundler: wireUnscripted(wiring) };
}
