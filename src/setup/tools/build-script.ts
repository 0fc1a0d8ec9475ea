// A script that calls a bundler's API.
import type ts from "typescript";
import type { Module } from "../../source/module.js";
import { walk } from "../../source/syntax.js";
import type { TypeScript } from "../../source/typescript.js";
import { ConfigModule } from "../edit/config-module.js";
import type { Step } from "../scripts/step.js";
import { addPlugin, hasPlugin, productionOption, type Plugin } from "./bundlers.js";
import { needsEdit, type Verdict, type Wiring } from "./wiring.js";

const apis: (Plugin & { readonly callee: RegExp })[] = [
  { tool: "bun", entry: "policybind/bun", callee: /^(?:Bun\.)?build$/ },
  { tool: "tsup", entry: "policybind/esbuild", key: "esbuildPlugins", callee: /(?:^|\.)build$/ },
  { tool: "tsdown", entry: "policybind/rolldown", callee: /(?:^|\.)build$/ },
  { tool: "rolldown", entry: "policybind/rolldown", callee: /(?:^|\.)(?:rolldown|build|watch)$/ },
  { tool: "rollup", entry: "policybind/rollup", callee: /(?:^|\.)(?:rollup|watch)$/ },
  { tool: "webpack", entry: "policybind/webpack", callee: /^webpack$/ },
  { tool: "esbuild", entry: "policybind/esbuild", callee: /(?:^|\.)(?:build|context)$/ },
];

function optionsIn(ts: TypeScript, module: Module, callee: RegExp): ts.Node[] {
  const found: ts.Node[] = [];
  walk(ts, module.source, (node) => {
    if (!ts.isCallExpression(node) || !callee.test(node.expression.getText()) || !node.arguments[0]) return;
    // The script's own function may have the same name.
    const own = ts.isIdentifier(node.expression)
      ? module.scopes.find(node.expression.text, node, "value")[0]
      : undefined;
    if (!own || !(ts.isFunctionDeclaration(own) || /^[\w$]+ = (?:async )?\(/.test(own.getText())))
      found.push(node.arguments[0]);
  });
  return found;
}

export function wireBuildScript(step: Step, wiring: Wiring, path: string): Verdict {
  const { draft } = wiring;
  const { text } = draft.file(path);
  if (hasPlugin(text)) return { binds: "build" };
  const imports = draft.ts.preProcessFile(text, true, true).importedFiles.map(({ fileName }) => fileName);
  for (const api of apis) {
    if (!imports.includes(api.tool) && !(api.tool === "bun" && /\bBun\.build\(/.test(text))) continue;
    if (api.tool === "esbuild" && /\bbuildSync\(/.test(text)) {
      const advice = "Call `build` instead, with the plugin policybind/esbuild.";
      return { effect: "ships", reason: "esbuild's buildSync takes no plugins", advice };
    }
    const module = new ConfigModule(draft, path, (parsed) => optionsIn(draft.ts, parsed, api.callee));
    if (module.isEmpty) continue;
    const advice = addPlugin(module, { ...api, project: productionOption(wiring, module, step.folder) });
    return advice ? needsEdit("ships", wiring, path, advice) : { binds: "build" };
  }
  return undefined;
}
