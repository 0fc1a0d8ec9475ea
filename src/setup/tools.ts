// Plugs policybind into the bundlers and test runners that the project has.
import { existsSync } from "node:fs";
import { ConfigModule, findConfigModule } from "./config-module.js";
import type { Draft } from "./draft.js";
import { JsonFile } from "./json-file.js";
import type { Survey } from "./survey.js";

/** The two tsconfigs, relative to package.json. */
export interface ConfigNames {
  readonly production: string;
  readonly test: string;
}

const bundlers = ["rollup", "rolldown", "webpack"];

/** `project` gives the code of the plugin's option, if it needs one. */
function addPlugin(draft: Draft, path: string, tool: string, project?: (module: ConfigModule) => string): void {
  const module = new ConfigModule(draft, path);
  const entry = `policybind/${tool === "vitest" ? "vite" : tool}`;
  if (module.file.text.includes(entry)) return;
  if (module.file.oldText === undefined) {
    const from = tool === "vitest" ? "vitest/config" : tool;
    module.file.text = `import { defineConfig } from "${from}";\n\nexport default defineConfig({});\n`;
  }
  const call = `policybind(${project ? `{ project: ${project(module)} }` : ""})`;
  if (!module.prepend("plugins", "array", call)) {
    return module.askUser(tool, `Import policybind from "${entry}", and put ${call} first in 'plugins'.`);
  }
  module.importDefault("policybind", entry);
  module.file.notes.push(`added the plugin ${entry}`);
}

/** Sets up the project's bundlers, and Vitest, which may share Vite's configuration. Gives whether there is a bundler. */
export function setUpBundlers(draft: Draft, { folder, runner, scripts }: Survey, names: ConfigNames): boolean {
  const areUsual = names.production === "tsconfig.json" && names.test === "tsconfig.test.json";
  const buildsWithVite = [...scripts.values()].some((script) => /\bvite(?:\s|$)/.test(script));
  const vitePath = findConfigModule(folder, "vite") ?? (buildsWithVite ? `${folder}/vite.config.mts` : undefined);
  const hasVitest = runner === "vitest";

  const vitestPath = findConfigModule(folder, "vitest") ?? (vitePath ? undefined : `${folder}/vitest.config.mts`);
  const takesVites = vitestPath && vitePath && /\bfrom ["']\.\/vite\.config\b/.test(draft.file(vitestPath).text);
  if (hasVitest && vitestPath && !takesVites) {
    addPlugin(draft, vitestPath, "vitest", areUsual ? undefined : (module) => module.quote(names.test));
  }

  const production = (module: ConfigModule): string => module.quote(names.production);
  const either = (module: ConfigModule): string =>
    `process.env.VITEST ? ${module.quote(names.test)} : ${production(module)}`;
  if (vitePath) addPlugin(draft, vitePath, "vite", areUsual ? undefined : hasVitest ? either : production);
  const others = bundlers.flatMap((tool) => {
    const path = findConfigModule(folder, tool);
    return path === undefined ? [] : { tool, path };
  });
  for (const { tool, path } of others) addPlugin(draft, path, tool, areUsual ? undefined : production);
  return buildsWithVite || others.length > 0 || (vitePath !== undefined && !hasVitest);
}

const typeScriptFiles = String.raw`\.[cm]?tsx?$`;
const jestEntry = "policybind/jest";

export function setUpJest(draft: Draft, { folder, manifest }: Survey, names: ConfigNames): void {
  const project = names.test;
  // Jest takes the first pattern that matches.
  const note = `TypeScript files go through ${jestEntry}, ahead of any other transformer`;
  const path = findConfigModule(folder, "jest");
  if (path) {
    const module = new ConfigModule(draft, path);
    if (module.file.text.includes(jestEntry)) return;
    const item = `${module.quote(typeScriptFiles)}: [${module.quote(jestEntry)}, { project: ${module.quote(project)} }]`;
    const isTaken = module.file.text.includes(module.quote(typeScriptFiles));
    if (!isTaken && module.prepend("transform", "object", item)) module.file.notes.push(note);
    else module.askUser("Jest", `Put ${item} first in 'transform'.`);
    return;
  }
  const isSeparate = existsSync(`${folder}/jest.config.json`);
  const json = isSeparate ? new JsonFile(draft, `${folder}/jest.config.json`) : manifest;
  const keys = isSeparate ? ["transform"] : ["jest", "transform"];
  if (!json.validate() || JSON.stringify(json.get(...keys) ?? {}).includes(jestEntry)) return;
  const pattern = json.get(...keys, typeScriptFiles) ? `(${typeScriptFiles})` : typeScriptFiles;
  json.set([...keys, pattern], [jestEntry, { project }], "first");
  json.note(note);
}
