// Programs that run TypeScript as they load it.
import { existsSync } from "node:fs";
import { isTypeScript } from "../../source/paths.js";
import { isTestFile } from "../../source/test-files.js";
import type { Step } from "../scripts/step.js";
import type { Verdict, Wire, Wiring } from "./wiring.js";

export const loader = "policybind/register";

const takesValue =
  /^(?:-[rCPOD]|--(?:import|require|preload|loader|experimental-loader|conditions|env-file|watch-path|tsconfig|project|include|exclude|ignore|watch-kill-signal|disable-warning|compiler-options|compilerOptions|config|title|test-(?:reporter|reporter-destination|name-pattern|skip-pattern|concurrency|timeout|shard|coverage-\w+)))$/;

/** How many arguments stand before the program's first file. */
export function optionCount({ args }: Step, start: number, valued = takesValue): number {
  let count = start;
  while (args[count]?.startsWith("-") && args[count] !== "--") count += valued.test(args[count]!) ? 2 : 1;
  return count;
}

export const namesTypeScript = (text: string): boolean =>
  /\.[cm]?tsx?(?!\w)|[{,]ts[,}]|(?:^|[\s="',[])(?:ts|tsx|tsm|ts-node|tsimp|jiti|esbuild-register|@swc-node)(?![\w-])/.test(
    text,
  );

/** Whether a test runner that is told nothing else would find the tests as TypeScript, and not as its output. */
export function runsSourceTests(step: Step, { survey, production }: Wiring, settings = ""): boolean {
  const text = `${step.args.join(" ")} ${settings}`;
  if (namesTypeScript(text)) return true;
  const emitsTests = production.compilations.some(({ emitted }) =>
    emitted.some((one) => one.testFiles(survey.folder).length > 0),
  );
  const areAllTypeScript = survey.testFiles.length > 0 && survey.testFiles.every(isTypeScript);
  return areAllTypeScript && !emitsTests && !/\.[cm]?js\b/.test(step.args.join(" "));
}

export function addOption(step: Step, count: number, option: string, entry: string, binds: "run" | "test"): Verdict {
  const words = option.endsWith("=") ? option + entry : `${option} ${entry}`;
  const isThere = [step.variables, ...step.args].some((text) => text.includes(entry));
  if (isThere || step.insert(count, words, `loads ${entry}`)) return { binds };
  return { effect: "runs", reason: `${step.tool} is started without policybind`, advice: `Give it \`${words}\`.` };
}

/** The file that a command line names, with or without its extension. */
function entryOf(step: Step, name: string): string {
  const path = step.resolve(name);
  return [`${path}.ts`, `${path}.tsx`, `${path}/index.ts`].find((one) => existsSync(one)) ?? path;
}

export function wireEntry(
  step: Step,
  wiring: Wiring,
  count: number,
  option: string,
  entry: string,
  loadsTypeScript: boolean,
): Verdict {
  const name = step.args[count];
  if (name === undefined || step.has("-e", "--eval", "--print")) return undefined;
  const path = loadsTypeScript ? entryOf(step, name) : step.resolve(name);
  const isHidden = /[$%*{]/.test(name);
  if (!isTypeScript(path) && !loadsTypeScript) return undefined;
  if (!isHidden && !wiring.program.isReachedFrom(path)) return undefined;
  const verdict = addOption(step, count, option, entry, isTestFile(wiring.survey.relative(path)) ? "test" : "run");
  const { manifest } = wiring.survey;
  if (
    step.script === "start" &&
    manifest.get("dependencies", "policybind") === undefined &&
    manifest.get("files") === undefined
  ) {
    wiring.draft.notes.push(
      "The script start runs the sources. If production uses it, policybind belongs in dependencies.",
    );
  }
  return verdict;
}

/** `node` and `tsx`. Ours comes last, so that another loader has taken the extensions. */
export const wireNode: Wire = (step, wiring) => {
  const count = optionCount(step, Number(step.tool === "tsx" && step.args[0] === "watch"));
  const options = step.args.slice(0, count);
  const loadsTypeScript = step.tool === "tsx" || namesTypeScript(options.join(" ")) || namesTypeScript(step.variables);
  if (!options.includes("--test")) return wireEntry(step, wiring, count, "--import", loader, loadsTypeScript);
  if (!loadsTypeScript && !runsSourceTests(step, wiring)) return undefined;
  const loaders = options.findLastIndex((arg) =>
    /^(?:-r|--(?:import|require|loader|experimental-loader))(?:=|$)/.test(arg),
  );
  const after = loaders < 0 ? Number(options[0] === "watch") : loaders + (options[loaders]!.includes("=") ? 1 : 2);
  return addOption(step, after, "--import", loader, "test");
};

export const wireTsNode: Wire = (step, wiring) =>
  wireEntry(step, wiring, optionCount(step, 0), "--require", loader, true);

/** nodemon passes on the options that it does not know, to ts-node by default. */
export const wireNodemon: Wire = (step, wiring) => {
  const count = optionCount(step, 0, /^(?:-[wierdx]|--(?:watch|ignore|ext|exec|delay|require|import|config|signal))$/);
  const program = step.valuesOf("--exec", "-x")[0] ?? "ts-node";
  if (!isTypeScript(step.args[count] ?? "") || !wiring.program.isReachedFrom(step.resolve(step.args[count]!)))
    return undefined;
  return addOption(step, count, program === "ts-node" ? "--require" : "--import", loader, "run");
};

/** `bun FILE` and `bun run FILE`. */
export const wireBunRun: Wire = (step, wiring) => {
  const first = optionCount(step, 0);
  const count = step.args[first] === "run" ? optionCount(step, first + 1) : first;
  return wireEntry(step, wiring, count, "--preload", "policybind/bun", false);
};

/** uvu and Jasmine. */
export const wireSmallRunner: Wire = (step, wiring) => {
  const settings =
    step.tool === "jasmine"
      ? wiring.draft.ts.sys.readFile(step.pathOf("--config") ?? step.resolve("spec/support/jasmine.json"))
      : "";
  if (!runsSourceTests(step, wiring, settings)) return undefined;
  const last = step.args.findLastIndex((arg) => /^(?:-r|--require)(?:=|$)/.test(arg));
  const count = last < 0 ? 0 : last + (step.args[last]!.includes("=") ? 1 : 2);
  // uvu drops one spelling of an option when it is given both.
  const option = step.tool === "jasmine" ? "--require=" : step.has("-r") ? "-r" : "--require";
  return addOption(step, count, option, loader, "test");
};
