// Tools that take a plugin in their configuration module.
import { existsSync } from "node:fs";
import { folderOf, nameOf } from "../../source/paths.js";
import { ConfigModule, findConfigModule } from "../edit/config-module.js";
import type { Step } from "../scripts/step.js";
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
  const advice = addPlugin(module, { tool, ...plugins[tool]!, project: productionOption(wiring, module, folder) });
  return advice ? { ...needsEdit("ships", wiring, module.file.path, advice), output } : { binds: "build" };
}

export const wireBundler: Wire = (step, wiring) =>
  setUpBundler(wiring, step.tool.replace(/-(?:node|cli|dev-server)$/, ""), step.folder, step);

/** Vitest's inline projects take no plugin from around them, unless they say `extends`. */
function addToProjects(wiring: Wiring, outer: ConfigModule, call: string): boolean {
  const { draft } = wiring;
  const { ts } = draft;
  const test = new ConfigModule(draft, outer.file.path, (parsed) => outer.valuesAt("test", parsed));
  const inline = new ConfigModule(draft, outer.file.path, (parsed) =>
    ["projects", "workspace"]
      .flatMap((key) => test.valuesAt(key, parsed))
      .flatMap((list) => (ts.isArrayLiteralExpression(list) ? [...list.elements] : [list]))
      .filter((one) => !ts.isStringLiteralLike(one) && !/\bextends\s*:/.test(one.getText())),
  );
  return inline.isEmpty || inline.add({ key: "plugins", kind: "array", item: call });
}

/** Vite and Vitest may share a configuration, in which the plugin tells them apart. */
export function setUpVite(wiring: Wiring, tool: "vite" | "vitest", folder: string, named?: string): Verdict {
  const { draft, survey, tests } = wiring;
  const usual = findConfigModule(folder, "vite") ?? (survey.runs("vite") ? `${folder}/vite.config.mts` : undefined);
  const own = tool === "vitest" ? findConfigModule(folder, "vitest") : undefined;
  const merged = own && usual && /\bfrom ["']\.\/vite\.config\b/.test(draft.file(own).text);
  const path = named ?? (merged ? usual : (own ?? usual)) ?? `${folder}/${tool}.config.mts`;
  if (named && !existsSync(named)) return undefined;
  const module = new ConfigModule(draft, path);
  const isVites = nameOf(path).startsWith("vite.");
  module.file.text ||= `import { defineConfig } from "${isVites ? "vite" : "vitest/config"}";\n\nexport default defineConfig({});\n`;

  const forBuild = productionOption(wiring, module, folderOf(path));
  const forTest = projectFrom(folderOf(path), tests.path, "tsconfig.test.json");
  const isShared = isVites && (tool === "vitest" || survey.runs("vitest") || survey.declares("vitest"));
  const either = forBuild && `process.env.VITEST ? ${module.quote(forTest ?? "tsconfig.test.json")} : ${forBuild}`;
  const project = isShared ? either : tool === "vite" ? forBuild : forTest && module.quote(forTest);
  const wasThere = hasPlugin(module.file.text);
  let advice = addPlugin(module, { tool: tool === "vite" ? "Vite" : "Vitest", entry: "policybind/vite", project });
  if (
    !advice &&
    !wasThere &&
    !addToProjects(wiring, module, `policybind(${project ? `{ project: ${project} }` : ""})`)
  ) {
    advice = "Put policybind() first in the 'plugins' of each of Vitest's projects.";
  }
  if (advice) return needsEdit(tool === "vite" ? "ships" : "runs", wiring, path, advice);
  return { binds: tool === "vite" ? "build" : "test" };
}

export const wireVite: Wire = (step, wiring) => {
  if (step.tool === "vite" && step.args[0] === "preview") return undefined;
  const root =
    step.tool === "vite"
      ? step.args.find((arg) => /^\w/.test(arg) && existsSync(step.resolve(`${arg}/index.html`)))
      : undefined;
  const folder = step.pathOf("-r", "--root") ?? step.resolve(root && root !== "build" ? root : ".");
  const verdict = setUpVite(wiring, step.tool === "vitest" ? "vitest" : "vite", folder, step.pathOf("-c", "--config"));
  return verdict && "effect" in verdict && step.args[0] !== "build" ? { ...verdict, effect: "runs" } : verdict;
};
