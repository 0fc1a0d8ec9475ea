// Modules are loaded outside any scope: from the real disk, and with nothing of one test left in them for the next.
import { outside, storage } from "../runtime/scope.js";
import { builtIn, surround } from "./node.js";

/** Kept here, since a channel that nothing holds is collected. */
const imports = builtIn("node:diagnostics_channel").channel("tracing:module.import:start");

/** Makes the methods `names` of `owner` run outside any scope. `after` follows each call. */
export function runOutside(owner: object | undefined, names: readonly string[], after?: () => void): void {
  for (const name of names) {
    surround(owner, name, (proceed) => {
      const result = outside(proceed);
      after?.();
      return result;
    });
  }
}

/** `afterLoad` is for what a module may have replaced as it loaded. */
export function sealLoading(afterLoad: () => void): void {
  const Module = builtIn("node:module");
  runOutside(Module, ["_load"], afterLoad);
  runOutside(Module, ["_resolveFilename"]);
  // From Node 22, every `import()` runs under the stores that are bound to this channel.
  imports.bindStore(storage() as never, () => undefined);
}
