import { isTypeScript } from "../../source/paths.js";
import { asWord } from "../scripts/shell.js";
import { projectFrom, type Wire } from "./wiring.js";

/** esbuild's own command line takes no plugins, so `policybind esbuild` stands in for it. */
export const wireEsbuild: Wire = (step, wiring) => {
  const entries = step.args.filter((arg) => !arg.startsWith("-")).map((arg) => arg.replace(/^[^=]*=/, ""));
  const reaches = (entry: string): boolean =>
    /[$%*`]/.test(entry) || (isTypeScript(entry) && wiring.program.isReachedFrom(step.resolve(entry)));
  if (!entries.some(reaches)) return undefined;
  const project = projectFrom(step.folder, wiring.production.root.path, "tsconfig.json");
  const command = `policybind esbuild${project ? ` --project=${asWord(project)}` : ""}`;
  if (!step.has("--serve", "--servedir", "--mangle-cache") && !step.isRigid) {
    step.rename(command, "runs policybind esbuild, which is esbuild with the plugin");
    return { binds: "build" };
  }
  return {
    effect: step.has("--serve", "--servedir") ? "runs" : "ships",
    reason: "esbuild's command line takes no plugins",
    advice: "Call esbuild from a script, with the plugin policybind/esbuild.",
    output: step.pathOf("--outdir", "--outfile"),
  };
};
