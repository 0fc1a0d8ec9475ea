// Plugs policybind into the bundlers and test runners that the project has.
import { existsSync } from "node:fs";
import { posix } from "node:path";
import { ConfigModule, findConfigModule } from "./config-module.js";
import type { Draft } from "./draft.js";
import { JsonFile } from "./json-file.js";
import type { Survey } from "./survey.js";

/** The two tsconfigs, relative to package.json. */
export interface ConfigNames {
  readonly production: string;
  readonly test: string;
}

const bundlers = ["vite", "rollup", "rolldown", "webpack"];

function addPlugin(draft: Draft, path: string, tool: string, project: (module: ConfigModule) => string): void {
  const module = new ConfigModule(draft, path);
  const entry = `policybind/${tool === "vitest" ? "vite" : tool}`;
  if (module.file.text.includes(entry)) return;
  const call = `policybind({ project: ${project(module)} })`;
  if (!module.prepend("plugins", "array", call)) {
    return module.askUser(tool, `Import policybind from "${entry}", and put ${call} first in 'plugins'.`);
  }
  module.importDefault("policybind", entry);
  module.file.notes.push(`added the plugin ${entry}`);
}

function createPluginConfig(draft: Draft, folder: string, tool: string, project: string): void {
  const file = draft.file(`${folder}/${tool}.config.mts`);
  file.text = [
    'import policybind from "policybind/vite";',
    `import { defineConfig } from "${tool === "vitest" ? "vitest/config" : tool}";`,
    "",
    `export default defineConfig({ plugins: [policybind({ project: ${JSON.stringify(project)} })] });`,
    "",
  ].join("\n");
  file.notes.push("added the plugin policybind/vite");
}

/** Sets up the project's bundlers, and Vitest, which may share Vite's configuration. Gives whether there is a bundler. */
export function setUpBundlers(draft: Draft, { folder, runner, scripts }: Survey, names: ConfigNames): boolean {
  const vitestPath = findConfigModule(folder, "vitest");
  const vitePath = findConfigModule(folder, "vite");
  const buildsWithVite = [...scripts.values()].some((script) => /\bvite(?:\s|$)/.test(script));
  const sharesConfig = runner === "vitest" && !vitestPath && vitePath !== undefined;
  if (runner === "vitest" && vitestPath) addPlugin(draft, vitestPath, "vitest", (module) => module.quote(names.test));
  else if (runner === "vitest" && !vitePath) createPluginConfig(draft, folder, "vitest", names.test);
  if (buildsWithVite && !vitePath) createPluginConfig(draft, folder, "vite", names.production);

  let hasBundler = buildsWithVite;
  for (const tool of bundlers) {
    const path = findConfigModule(folder, tool);
    // A Vitest configuration is often built on Vite's, whose plugin must then be in test mode too.
    const servesTests = tool === "vite" && runner === "vitest";
    if (!path) continue;
    hasBundler ||= tool !== "vite" || !sharesConfig;
    addPlugin(draft, path, tool, (module) =>
      servesTests
        ? `process.env.VITEST ? ${module.quote(names.test)} : ${module.quote(names.production)}`
        : module.quote(names.production),
    );
  }
  return hasBundler;
}

const typeScriptFiles = String.raw`\.[cm]?tsx?$`;
const jestEntry = "policybind/jest";

export function setUpJest(draft: Draft, { folder, manifest }: Survey, names: ConfigNames): void {
  const project = posix.normalize(names.test);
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
