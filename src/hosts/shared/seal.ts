import { createRequire } from "node:module";
import { createDiagnostic, positionIn, type Diagnostic } from "../../source/diagnostic.js";
import { builtFile } from "../../source/own-files.js";
import { catalogue } from "../catalogue.js";
import type { Configuration } from "../cached-compiler.js";
import { readSource } from "./sources.js";

/** Seals this process. It must come before any of the user's code, and any package. */
export const loadSeal = (): void => void createRequire(import.meta.filename)(builtFile("seal/index", "cjs"));

/** An error if the configuration asks for sealing, for a host that cannot give it. */
export function refuseSealing({ settings, projects }: Configuration, host: string): Diagnostic[] {
  if (!settings.sealed) return [];
  const { configPath } = projects.find(({ hasEntry }) => hasEntry)!;
  const text = readSource(configPath);
  const position = positionIn(configPath, text, Math.max(0, text.indexOf('"sealed"')));
  return [createDiagnostic(catalogue.cannotSeal, position, { host })];
}

/** The variables that tell the seal which stock policies are selected as `normal`, and so are let through. */
export function sealEnvironment({ select, binding }: Configuration["settings"]): Record<string, string> {
  const stock = ["fs", "clock", "net", "process", "random", "fetch"];
  return { POLICYBIND_NORMAL: stock.filter((name) => (select.get(name)?.[0] ?? binding) === "normal").join() };
}
