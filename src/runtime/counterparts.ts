// A project's own policy in a folder such as bindings/fs, as `migrate` writes one, is another name for a part of Node.
import { bindingInForce } from "./handing.js";
import { scopes } from "./scope.js";
import { policiesOf, stockPolicy, type StockName } from "./serves.js";
import type { Binding, PolicyInfo } from "./shared.js";

const byFolder: Record<string, StockName> = {
  fs: "Fs",
  clock: "Clock",
  process: "Process",
  "child-process": "Process",
  os: "Process",
  random: "Random",
  fetch: "Fetch",
  net: "Net",
  dns: "Net",
  http: "Net",
};

/** The stock policy whose fakes stand in for what `policy` forwards to. */
export function counterpartOf({ id }: PolicyInfo): StockName | undefined {
  const folder = id.split("/").at(-2) ?? "";
  return Object.hasOwn(byFolder, folder) ? byFolder[folder] : undefined;
}

/** Without the seal, a stock fake cannot reach `selected`, and a test that named no policy would not notice. */
export function refuseUnreached(policy: PolicyInfo, counterpart: StockName, selected: Binding): void {
  if (scopes.seal || !bindingInForce(stockPolicy(counterpart).id)?.isUntyped) return;
  if (policiesOf(selected.members).length > 0) return;
  throw new Error(
    `rebind() was given a fake of policybind's ${counterpart}, but this code uses the project's own ${policy.name}. ` +
      `Set "sealed": true in the test configuration, or call rebind<${policy.name}>(binding, ...) with that policy.`,
  );
}
