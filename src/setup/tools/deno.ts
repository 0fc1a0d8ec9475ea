import { isTypeScript, relativePath } from "../../source/paths.js";
import { asWord } from "../scripts/shell.js";
import { addOption, loader, optionCount, wireEntry } from "./loader.js";
import type { Wire } from "./wiring.js";

const takesValue = /^(?:-c|--(?:config|import|preload|import-map))$/;

export const wireDeno: Wire = (step, wiring) => {
  const [command] = step.args;
  if (command === "compile" || command === "bundle") {
    if (!step.args.some(isTypeScript)) return undefined;
    const advice = "Bundle with `policybind build` first, and give it the bundle.";
    return {
      effect: "ships",
      reason: `deno ${command} runs no plugins`,
      advice,
      output: step.pathOf("-o", "--output"),
    };
  }
  // Deno's --import takes a file, and no package.
  const file = wiring.draft.file(`${wiring.survey.folder}/register-policybind.mjs`);
  const entry = asWord(relativePath(step.folder, file.path));
  const count = optionCount(step, Number(command === "run" || command === "serve"), takesValue);
  const verdict =
    command === "test"
      ? addOption(step, 1, "--import", entry, "test")
      : wireEntry(step, wiring, count, "--import", entry, false);
  if (verdict && file.text === "") {
    file.text = `import "${loader}";\n`;
    file.notes.push("loads policybind under Deno");
  }
  return verdict;
};
