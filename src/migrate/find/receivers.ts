import { isBuiltin } from "node:module";
import { emitterMethods, globalObjects, namespaceGlobals, standardGlobals } from "../../source/platform.js";
import { apiOf, type Origin } from "./model.js";

const isEmitterMethod = (name: string): boolean =>
  emitterMethods.has(name) || /^eventNames$|Listener(?:s|Count)?$/.test(name);

/** Whether a function, reached in this way, must be called on the object that it is read from. */
export function needsReceiver(spelling: Origin["source"]): boolean {
  const { root, path } = spelling;
  if (path.length === 0) return false;
  if (isEmitterMethod(path.at(-1)!)) return true;
  if (root.module === undefined) {
    const [first, ...rest] = globalObjects.has(root.name) ? path : [root.name, ...path];
    return rest.length === 0 ? !standardGlobals.has(first!) : rest.length > 1 || !namespaceGlobals.has(first!);
  }
  const names = isBuiltin(root.module) && root.name === "default" ? path : apiOf(spelling).path;
  return names.length > 1 && !(isBuiltin(root.module) && names.length === 2 && names[0] === "promises");
}
