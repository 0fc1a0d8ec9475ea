import type { Diagnostic } from "../../source/diagnostic.js";
import { builtFile } from "../../source/own-files.js";
import type { Configuration } from "../cached-compiler.js";
import { refuseSealing, sealEnvironment } from "../shared/seal.js";
import { readSource } from "../shared/sources.js";

const loadsSeal = (file: string): boolean =>
  file === builtFile("seal/index", "cjs") || /["']policybind\/seal["']/.test(readSource(file));

/** Each test file has globals and modules of its own, which only a setup file can seal before they are used. */
export function prepareSeal(configuration: Configuration, setupFiles: readonly string[]): Diagnostic[] {
  if (!configuration.settings.sealed) return [];
  Object.assign(process.env, sealEnvironment(configuration.settings));
  if (setupFiles.some(loadsSeal)) return [];
  const fix = 'Add setupFiles: ["policybind/seal"] to the Jest configuration.';
  return refuseSealing(configuration, "Jest without the seal in its setupFiles").map((error) => ({ ...error, fix }));
}
