// Programs that policybind cannot be plugged into, or knows nothing of.
import { isTypeScript } from "../../source/paths.js";
import { oneOf } from "../scripts/launchers.js";
import type { Step } from "../scripts/step.js";
import { loader, runsSourceTests } from "./loader.js";
import type { Unbound, Wire } from "./wiring.js";

const builders =
  oneOf(`swc babel sucrase parcel unbuild obuild mkdist pkgroll bunchee tshy zshy duel microbundle ncc tsdx
  dts tsc-multi ttsc preconstruct bob rspack rsbuild rslib ng nuxt nuxi astro gatsby wrangler react-scripts`);
const sourceRunners = oneOf("vite-node jiti esno esr tsm swc-node sucrase-node babel-node tsimp");
const testRunners = oneOf("ava tap tape borp");

/** They neither build nor run the program, or they pass the work on. */
export const bystanders =
  oneOf(`echo printf exit true false test \\[+ set export fi done esac \\} for case trap builtin pwd
  dirname cd rm rmdir mkdir cp mv cat ls ln touch chmod find grep sed tar git rimraf del del-cli premove shx mkdirp
  cpy cpx copyfiles ncp eslint xo standard ts-standard tslint biome oxlint oxfmt prettier dprint knip madge depcruise
  publint attw tsd tstyche vue-tsc svelte-check tsc-alias typedoc api-extractor dts-bundle-generator size-limit husky
  lint-staged ts-patch wireit turbo nx lerna npm pnpm yarn -r --filter \\w*-cspell cspell`);

export const unknownBuilder = (step: Step): Unbound => ({
  effect: "ships",
  reason: `${step.tool} does not run policybind`,
  advice: "Give it the output of `tspc`, or build with a tool that takes a plugin, such as policybind/esbuild.",
  output: step.pathOf("-d", "--out-dir", "--outdir", "--outDir", "--dist-dir", "--out-file", "--outfile", "-o"),
});

export const unknownRunner = (step: Step): Unbound => ({
  effect: "runs",
  reason: `${step.tool} does not run policybind`,
  advice: `If it loads your sources through Node, run it with NODE_OPTIONS="--import ${loader}".`,
});

export const judgeOther: Wire = (step, wiring) => {
  const { tool, args } = step;
  if (builders.test(tool)) {
    if (/^(?:lint|check|prepare|sync|types|typecheck|preview|clean|init)$/.test(args[0] ?? "")) return undefined;
    const isLive = /^(?:dev|serve|start|test)$/.test(args[0] ?? "") || tool === "wrangler";
    return { ...unknownBuilder(step), effect: isLive ? "runs" : "ships" };
  }
  if (testRunners.test(tool)) {
    const settings = JSON.stringify(wiring.survey.manifest.get(tool) ?? "");
    const isWired = `${step.variables} ${args.join(" ")} ${settings}`.includes(loader);
    return isWired ? { binds: "test" } : runsSourceTests(step, wiring, settings) ? unknownRunner(step) : undefined;
  }
  const reaches = args.some(
    (arg) => isTypeScript(arg) && !/[*{]/.test(arg) && wiring.program.isReachedFrom(step.resolve(arg)),
  );
  if (!reaches || bystanders.test(tool)) return undefined;
  if (step.variables.includes(loader)) return { binds: "run" };
  if (sourceRunners.test(tool))
    return { ...unknownRunner(step), advice: `Run the file with \`node --import ${loader}\`.` };
  return /build|bundle|compile/.test(step.script) ? unknownBuilder(step) : unknownRunner(step);
};
