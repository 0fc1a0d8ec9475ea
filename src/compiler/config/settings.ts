import { catalogue } from "../catalogue.js";
import { createDiagnostic, suggestSpelling, type Diagnostic, type Position } from "../../source/diagnostic.js";

export type Mode = "production" | "test";

export interface Settings {
  readonly mode: Mode;
  readonly binding: string;
  /** By policy folder. The first is selected, and all are linked. */
  readonly select: ReadonlyMap<string, readonly string[]>;
  /** A binding that a test hands to a call serves everything that the call runs. */
  readonly sealed: boolean;
}

export const transformName = "policybind/transform";
export const defaultSettings: Settings = { mode: "production", binding: "normal", select: new Map(), sealed: false };

const modes = ["production", "test"];
const ownKeys = ["mode", "binding", "select", "sealed", "transform", "transformProgram"];
const tsPatchKeys = ["name", "import", "tsConfig", "isEsm", "resolvePathAliases"];

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const isName = (value: unknown): value is string => typeof value === "string" && /^[^/\\]+$/.test(value);

export const isOwnEntry = (plugin: unknown): plugin is Record<string, unknown> =>
  isRecord(plugin) && plugin.transform === transformName;

export const linkedBindings = (settings: Settings, policy: string): readonly string[] =>
  settings.select.get(policy) ?? [settings.binding];

/** Reads the plugin entry. `locate` gives the position of a key in it. */
export function readSettings(
  entry: Record<string, unknown>,
  locate: (...keys: string[]) => Position,
  diagnostics: Diagnostic[],
): Settings {
  const invalid = (form: string, ...keys: string[]): void =>
    void diagnostics.push(createDiagnostic(catalogue.invalidSetting, locate(...keys), { key: keys.join("."), form }));

  for (const key of Object.keys(entry)) {
    if (ownKeys.includes(key) || tsPatchKeys.includes(key)) continue;
    const suggestion = suggestSpelling(key, ownKeys);
    diagnostics.push(createDiagnostic(catalogue.unknownKey, locate(key), { key, suggestion }));
  }
  if (entry.transformProgram !== true) invalid('"transformProgram": true', "transformProgram");

  const { mode = "production", binding = mode === "test" ? "mock" : "normal", select = {}, sealed = false } = entry;
  if (!modes.includes(mode as string)) {
    const details = { mode: JSON.stringify(mode), suggestion: suggestSpelling(String(mode), modes) };
    diagnostics.push(createDiagnostic(catalogue.unknownMode, locate("mode"), details));
  }
  if (!isName(binding)) invalid('the name of a module, such as "normal"', "binding");
  if (!isRecord(select)) invalid('an object, such as { "clock": "normal" }', "select");
  if (typeof sealed !== "boolean") invalid("true or false", "sealed");
  if (sealed === true && mode === "production")
    diagnostics.push(createDiagnostic(catalogue.sealedProduction, locate("sealed"), {}));

  const selected = new Map<string, string[]>();
  for (const [policy, choice] of Object.entries(isRecord(select) ? select : {})) {
    const names: unknown[] = Array.isArray(choice) ? choice : [choice];
    if (names.length > 0 && names.every(isName)) selected.set(policy, [...new Set(names)]);
    else invalid('a module\'s name or a list of them, such as ["redis", "memory"]', "select", policy);
  }
  return {
    mode: mode === "test" ? "test" : "production",
    binding: String(binding),
    select: selected,
    sealed: sealed === true,
  };
}
