// tsc, and Nest's command line, which calls the same compiler.
import { isNestBuild, namesFiles, nestOption } from "../configs/compilations.js";
import type { Step } from "../scripts/step.js";
import type { Unbound, Wire, Wiring } from "./wiring.js";

const isPatching = ({ tool, args }: Step): boolean => tool === "ts-patch" && /^(?:install|patch)$/.test(args[0] ?? "");

function isPatchedFor({ script }: Step, { survey }: Wiring): boolean {
  return ["prepare", "postinstall", script].some((name) => survey.scripts.stepsOf(name).some(isPatching));
}

const emittedBy = (step: Step, { production }: Wiring) =>
  (production.compilations.find((one) => one.step === step)?.emitted ?? []).map((config) => config.reread());

/** Makes sure of ts-patch, or says why it will not do. */
function requirePatch(step: Step, wiring: Wiring): Unbound | undefined {
  const { draft, survey } = wiring;
  const { major = 7, minor = 0 } = survey.versionOf("typescript") ?? {};
  const version =
    survey.versionOf("typescript") && step.tool !== "tsgo" ? `TypeScript ${major}.${minor}` : "its compiler";
  if (major < 5 || major > 6 || step.tool === "tsgo") {
    return {
      effect: "ships",
      reason: `${version} cannot be patched to run plugins`,
      advice: `${major < 5 ? "Upgrade to TypeScript 5.9 or 6" : "Build with tsc on TypeScript 6"}, and run \`policybind init\` again.`,
      output: step.pathOf("--outDir") ?? emittedBy(step, wiring)[0]?.options.outDir,
    };
  }
  if (!survey.isInstalled("ts-patch")) draft.needsInstall.add("ts-patch");
  if (survey.declares("ts-patch")) return undefined;
  survey.manifest.setInOrder("devDependencies", "ts-patch", "^3.3.0");
  survey.manifest.note("added ts-patch to devDependencies");
  if (major === 5 && minor < 9)
    draft.notes.push(`${version} is older than policybind supports. tspc runs on it, but upgrade to 5.9.`);
  return undefined;
}

export const wireTsc: Wire = (step, wiring) => {
  if (namesFiles(step)) {
    const reaches = step.args.some(
      (arg) => /\.[cm]?tsx?$/.test(arg) && wiring.program.isReachedFrom(step.resolve(arg)),
    );
    if (!reaches || step.has("--noEmit")) return undefined;
    const advice = "List the files in a tsconfig that extends yours, and compile it with `tspc -p`.";
    return {
      effect: "ships",
      reason: "tsc reads no tsconfig when it is given files",
      advice,
      output: step.pathOf("--outDir"),
    };
  }
  const modes = emittedBy(step, wiring).flatMap(({ project }) => project.settings?.mode ?? []);
  if (modes.length === 0) return undefined;
  const writesOnlyTypes =
    step.has("--emitDeclarationOnly") || emittedBy(step, wiring).every(({ options }) => options.emitDeclarationOnly);
  if (step.tool === "tsc-watch") {
    return { effect: "runs", reason: "tsc-watch runs tsc without plugins", advice: "Use `tspc --watch`." };
  }
  const obstacle = requirePatch(step, wiring);
  if (!obstacle && step.tool === "tsc" && !isPatchedFor(step, wiring)) {
    const { text } = step.words[0]!;
    // A path may be given to `node`, or stand where node_modules/.bin is not searched.
    const path = text
      .replace(/typescript[\\/](?:bin|lib)[\\/]tsc(?:\.js)?$/, "ts-patch/bin/tspc.js")
      .replace(/\btsc(?=\.cmd$|$)/, "tspc");
    const isQuoted = step.source.text[step.words[0]!.start] === '"';
    step.rename(path === text ? "tspc" : isQuoted ? `"${path}"` : path, "runs tspc, which is tsc with plugins");
  }
  if (writesOnlyTypes) return undefined;
  return obstacle ?? { binds: modes.includes("test") ? "test" : "build" };
};

export const wireNest: Wire = (step, wiring) => {
  if (!isNestBuild(step)) return undefined;
  const { draft } = wiring;
  const effect = step.args[0] === "build" ? "ships" : "runs";
  const configured = nestOption(draft, step, "builder", "type") ?? nestOption(draft, step, "builder");
  const usesWebpack = step.has("--webpack") || (nestOption(draft, step, "webpack") === true && !step.has("--tsc"));
  const builder = step.valuesOf("-b", "--builder")[0] ?? (usesWebpack ? "webpack" : (configured ?? "tsc"));
  const output = emittedBy(step, wiring)[0]?.options.outDir;
  if (builder !== "tsc") {
    const advice = "Build with Nest's tsc builder, and run `policybind init` again.";
    return { effect, reason: "only Nest's tsc builder runs plugins", advice, output };
  }
  const obstacle = requirePatch(step, wiring);
  if (obstacle) return { ...obstacle, effect };
  if (
    !isPatchedFor(step, wiring) &&
    !step.precede("ts-patch install -s", "patches TypeScript first, since Nest calls it directly")
  ) {
    return {
      effect,
      reason: "Nest calls TypeScript without plugins",
      advice: "Run `ts-patch install` before it.",
      output,
    };
  }
  return { binds: effect === "ships" ? "build" : "run" };
};
