import type { BindingUse } from "../compiler/index.js";
import { withoutExtension } from "../source/paths.js";
import { shown } from "./locations.js";

function origin(file: string | undefined): string {
  if (file === undefined) return "no such module, so every use throws";
  const stock = /\/dist\/(?:esm|cjs)\/bindings\/(\w+\/\w+)\.d\.ts$/.exec(file)?.[1];
  if (stock) return `policybind/${stock}`;
  return file.includes("/node_modules/") ? withoutExtension(file.split("/node_modules/").at(-1)!) : shown(file);
}

/** A line for each policy and binding, in order of policy. */
export function describeBindings(uses: readonly BindingUse[]): string[] {
  const distinct = new Map(uses.map((use) => [`${use.policy}\0${use.binding}\0${use.file}`, use]));
  const lines = [...distinct.values()].map(({ policy, binding, file }) => `  ${policy}: ${binding} (${origin(file)})`);
  return [...new Set(lines)].sort();
}
