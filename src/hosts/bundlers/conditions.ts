import { createDiagnostic, positionIn, type Diagnostic } from "../../source/diagnostic.js";
import type { Configuration } from "../cached-compiler.js";
import { catalogue } from "../catalogue.js";
import { mainProject } from "../shared/project.js";
import { readSource } from "../shared/sources.js";

interface Resolving {
  readonly resolve?: { readonly conditions?: readonly string[] };
}

export interface ViteResolving extends Resolving {
  readonly ssr?: Resolving;
  readonly environments?: Readonly<Record<string, Resolving>>;
}

/** A warning if the tests' tsconfig has conditions that Vitest lacks: one may be there to keep a real module out. */
export function checkConditions(configuration: Configuration, vite: ViteResolving): Diagnostic[] {
  const { configPath, resolution } = mainProject(configuration);
  const known = [vite, vite.ssr, ...Object.values(vite.environments ?? {})]
    .flatMap((part) => part?.resolve?.conditions ?? [])
    .flatMap((condition) => condition.split("|"));
  const missing = (resolution.customConditions ?? []).filter((condition) => !known.includes(condition));
  if (missing.length === 0) return [];
  const text = readSource(configPath);
  const position = positionIn(configPath, text, Math.max(0, text.indexOf('"customConditions"')));
  const conditions = missing.map((condition) => JSON.stringify(condition)).join(" and ");
  return [createDiagnostic(catalogue.unreadConditions, position, { conditions })];
}
