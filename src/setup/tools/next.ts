import { ConfigModule, findConfigModule } from "../edit/config-module.js";
import { splice } from "../edit/literals.js";
import { exportedBy } from "../edit/objects.js";
import { hasPlugin, productionOption } from "./bundlers.js";
import { needsEdit, type Wire } from "./wiring.js";

const entry = "policybind/next";

export const wireNext: Wire = (step, wiring) => {
  const [command = "dev"] = step.args.filter((arg) => !arg.startsWith("-"));
  if (command !== "build" && command !== "dev") return undefined;
  const { draft } = wiring;
  const module = new ConfigModule(draft, findConfigModule(step.folder, "next") ?? step.resolve("next.config.mjs"));
  const { file } = module;
  const binds = command === "build" ? "build" : "run";
  if (hasPlugin(file.text)) return { binds };
  file.text ||= "export default {};\n";

  const [exported] = exportedBy(draft.ts, module.parse());
  if (!exported || draft.ts.isFunctionDeclaration(exported)) {
    const advice = `Import withPolicybind from "${entry}", and export withPolicybind(yourConfiguration).`;
    module.askUser("Next", advice);
    return {
      ...needsEdit(command === "build" ? "ships" : "runs", wiring, file.path, advice),
      output: step.resolve(".next"),
    };
  }
  const project = productionOption(wiring, module, step.folder);
  const wrapped = `withPolicybind(${exported.getText()}${project ? `, { project: ${project} }` : ""})`;
  file.text = splice(file.text, exported.getStart(), wrapped, exported.end);
  module.importDefault("withPolicybind", entry);
  file.notes.push(`wrapped in ${entry}`);
  return { binds };
};
