import { existsSync } from "node:fs";
import { ConfigModule } from "../edit/config-module.js";
import { JsonFile } from "../edit/json-file.js";
import { addOption, loader, runsSourceTests } from "./loader.js";
import type { Wire, Wiring } from "./wiring.js";

const note = `requires ${loader}`;

function withRequired(yaml: string): string {
  return yaml
    .replace(/^(require:[ \t]*)([^\s[#].*?)(?=[ \t]*(?:#.*)?\r?$)/m, "$1[$2]")
    .replace(/^(require:\s*\[[^\]]*?),?(\s*\])/m, `$1, ${loader}$2`)
    .replace(/^require:[ \t]*(?:#.*)?(?:(\r?\n[ \t]*- ).*)+/m, `$&$1${loader}`);
}

/** Mocha takes the command line's modules before the file's, and ours has to be the last. */
function addToFile({ draft, survey }: Wiring, path: string): boolean {
  const file = draft.file(path);
  if (/\.ya?ml$/.test(path)) file.text = withRequired(file.text);
  else if (/\.[cm]?js$/.test(path)) {
    const module = new ConfigModule(draft, path);
    if (module.valuesAt("require").length > 0)
      module.add({ key: "require", kind: "array", item: module.quote(loader), place: "last" });
  } else {
    const json = new JsonFile(draft, path);
    const keys = path === survey.manifest.path ? ["mocha", "require"] : ["require"];
    const listed = json.get(...keys);
    if (listed === undefined) return false;
    json.append(keys, [loader], [listed]);
    json.note(note);
    return true;
  }
  return file.text.includes(loader) && file.notes.push(note) > 0;
}

export const wireMocha: Wire = (step, wiring) => {
  const { draft, survey } = wiring;
  const usual = ["cjs", "js", "mjs", "yaml", "yml", "jsonc", "json"].map((extension) =>
    step.resolve(`.mocharc.${extension}`),
  );
  const path = step.pathOf("--config") ?? usual.find((one) => !step.has("--no-config") && existsSync(one));
  const settings = path ? draft.file(path).text : JSON.stringify(survey.manifest.get("mocha") ?? "");
  if (settings.includes(loader)) return { binds: "test" };
  if (!runsSourceTests(step, wiring, `${settings} ${step.variables}`)) return undefined;
  if (!step.args.includes(loader) && addToFile(wiring, path ?? survey.manifest.path)) return { binds: "test" };
  const last = step.args.findLastIndex((arg) => /^(?:-r|--require)(?:=|$)/.test(arg));
  return addOption(step, last < 0 ? 0 : last + (step.args[last]!.includes("=") ? 1 : 2), "--require", loader, "test");
};
