// Puts the switches in place: Node's modules once for the process, and the globals once for each realm.
import { outside, scopes, type Scope, type Seal } from "../runtime/scope.js";
import { sealClockGlobals, sealClockModules } from "./clock.js";
import { lendExitCode } from "./exit-code.js";
import { sealFs } from "./fs.js";
import { sealLoading } from "./loading.js";
import { sealFetch, sealNet } from "./net.js";
import { builtIn, type Realm } from "./node.js";
import { noteProject } from "./own-files.js";
import { separateAgents, separateDispatchers } from "./pools.js";
import { keepCloning, sealChildren, sealProcessGlobals, sealProcessValues } from "./process.js";
import { sealRandomGlobals, sealRandomModules } from "./random.js";
import { adaptRunners } from "./runners.js";
import { handed, install, reinstall, scopeInForce } from "./switch.js";

/** Node's own realm, and that of the test file which is running, where the runner makes one. */
let realms: Realm[] = [];
let hasOpened = false;

/** Fake timers, spies and graceful-fs replace globals after the seal is loaded. A handed binding still comes first. */
function comeFirst(scope: Scope | undefined): void {
  for (const realm of realms) {
    if (handed(scope, "Clock")) sealClockGlobals(realm, reinstall);
    if (handed(scope, "Random")) sealRandomGlobals(realm, reinstall);
    if (handed(scope, "Fetch")) sealFetch(realm, reinstall);
    if (handed(scope, "Process")) outside(() => (sealProcessGlobals(realm, reinstall), sealProcessValues(realm)));
    separateDispatchers(realm);
  }
}

const afterLoad = (): void => comeFirst(scopeInForce());

function open<R>(scope: Scope, run: () => R): R {
  if (!hasOpened) {
    hasOpened = true;
    // A suite that hands in no binding need not load node:http.
    outside(separateAgents);
    adaptRunners(realms.at(-1)!, afterLoad);
  }
  comeFirst(scope);
  if (handed(scope, "Fs")) noteProject();
  return handed(scope, "Process") ? lendExitCode(run) : run();
}

function enter(realm: Realm): void {
  if (realms.includes(realm)) return;
  realms = [...realms.slice(0, 1), realm];
  sealClockGlobals(realm, install);
  sealRandomGlobals(realm, install);
  sealProcessGlobals(realm, install);
  sealFetch(realm, install);
  keepCloning(realm);
  adaptRunners(realm, afterLoad);
  // For the loader's hooks, which run in the importer's scope.
  Object.defineProperty(realm, Symbol.for("policybind.unsealed"), { value: outside, configurable: true });
}

export function installSeal(): Seal {
  sealFs();
  sealClockModules();
  sealRandomModules();
  sealChildren();
  sealNet();
  sealLoading(afterLoad);
  enter(globalThis);
  builtIn("node:module").syncBuiltinESMExports();
  return (scopes.seal = { open, enter });
}
