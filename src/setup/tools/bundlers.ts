// Tools that take a plugin in their configuration module.
import { existsSync } from "node:fs";
import { ConfigModule, findConfigModule } from "../edit/config-module.js";
import type { Step } from "../scripts/step.js";
import { keepBindingsOut } from "./entries.js";
import { needsEdit, projectFrom, type Verdict, type Wire, type Wiring } from "./wiring.js";

export const hasPlugin = (text: string): boolean =>
  /\bpolicybind\/(?:vite|rollup|rolldown|esbuild|webpack|bun|next)\b/.test(text);

export interface Plugin {
  readonly tool: string;
  readonly entry: string;
  readonly key?: string;
  /** The code of the `project` option, if it needs one. */
  readonly project?: string | undefined;
}

/** Gives what the user has to do, if the file cannot be edited. */
export function addPlugin(module: ConfigModule, { tool, entry, key = "plugins", project }: Plugin): string | undefined {
  if (hasPlugin(module.file.text)) return undefined;
  const call = `policybind(${project ? `{ project: ${project} }` : ""})`;
  if (!module.add({ key, kind: "array", item: call })) {
    const advice = `Import policybind from "${entry}", and put ${call} first in '${key}'.`;
    module.askUser(tool, advice);
    return advice;
  }
  module.importDefault("policybind", entry);
  module.file.notes.push(`added the plugin ${entry}`);
  return undefined;
}

export function productionOption({ production }: Wiring, module: ConfigModule, folder: string): string | undefined {
  const project = projectFrom(folder, production.root.path, "tsconfig.json");
  return project && module.quote(project);
}

const plugins: Record<string, Omit<Plugin, "tool">> = {
  rollup: { entry: "policybind/rollup" },
  rolldown: { entry: "policybind/rolldown" },
  webpack: { entry: "policybind/webpack" },
  tsdown: { entry: "policybind/rolldown" },
  tsup: { entry: "policybind/esbuild", key: "esbuildPlugins" },
};

export const bundlers = Object.keys(plugins);

/** tsup and tsdown read one configuration only, so a new module takes over what they have as JSON. */
function newConfig({ survey }: Wiring, tool: string, folder: string): string {
  const hasFile = existsSync(`${folder}/${tool}.config.json`);
  if (!hasFile && survey.manifest.get(tool) === undefined) return "export default {};\n";
  const read = `JSON.parse(readFileSync("${hasFile ? `${tool}.config` : "package"}.json", "utf8"))${hasFile ? "" : `.${tool}`}`;
  return [
    'import { readFileSync } from "node:fs";\n',
    `const configs = [${read}].flat();\n`,
    `export default configs.map((config) => ({ ...config, ${plugins[tool]!.key ?? "plugins"}: [] }));\n`,
  ].join("\n");
}

export function setUpBundler(wiring: Wiring, tool: string, folder: string, step?: Step): Verdict {
  const { draft } = wiring;
  const output = step?.pathOf("-d", "--dir", "--out-dir", "--outDir", "--file", "-o", "--output-path");
  const named = step?.pathOf("-c", "--config");
  const found = named ?? findConfigModule(folder, tool);
  const ignoresConfig = step && (step.has("--no-config") || (tool.startsWith("roll") && !step.has("-c", "--config")));
  const isHidden = step?.valuesOf("-c", "--config").length && !named;
  if (ignoresConfig || isHidden || (named && !existsSync(named)) || named?.endsWith(".json")) {
    const advice = `Give it a configuration module with the plugin ${plugins[tool]!.entry}.`;
    return { effect: "ships", reason: `${tool} has no configuration module that could be edited`, advice, output };
  }
  const module = new ConfigModule(draft, found ?? `${folder}/${tool}.config.mjs`);
  if (module.file.text === "") module.file.text = newConfig(wiring, tool, folder);
  if (step && tool.startsWith("ts")) keepBindingsOut(wiring, tool, module, step);
  const advice = addPlugin(module, { tool, ...plugins[tool]!, project: productionOption(wiring, module, folder) });
  return advice ? { ...needsEdit("ships", wiring, module.file.path, advice), output } : { binds: "build" };
}

export const wireBundler: Wire = (step, wiring) =>
  setUpBundler(wiring, step.tool.replace(/-(?:node|cli|dev-server)$/, ""), step.folder, step);
