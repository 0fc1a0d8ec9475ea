import { existsSync } from "node:fs";
import { folderOf, nameOf } from "../../source/paths.js";
import { ConfigModule, findConfigModule } from "../edit/config-module.js";
import { addPlugin, hasPlugin, productionOption } from "./bundlers.js";
import { needsEdit, projectFrom, type Verdict, type Wire, type Wiring } from "./wiring.js";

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
