// Puts the switches in place: Node's modules once for the process, and the globals once for each realm.
import { outside, scopes, type Scope, type Seal } from "../runtime/scope.js";
import { sealChildren, sealWorkers } from "./children.js";
import { sealClockGlobals, sealLazyClockGlobals, sealPerformance, sealTimers, sealTimersPromises } from "./clock.js";
import { lendExitCode } from "./exit-code.js";
import { sealDatabases, sealFolders, sealFs } from "./fs.js";
import { leaveOnUncaught } from "./listeners.js";
import { sealLoading } from "./loading.js";
import { sealDatagrams, sealFetch, sealNames, sealNet, sealTls } from "./net.js";
import { builtIn, type Realm } from "./node.js";
import { noteHander } from "./own-files.js";
import { separateAgents, separateDispatchers } from "./pools.js";
import { keepCloning, sealProcessGlobals, sealProcessValues, sealWorkingDirectory } from "./process.js";
import { sealCrypto, sealRandomGlobals, sealWebCrypto } from "./random.js";
import { adaptRunners } from "./runners.js";
import { handed, install, reinstall } from "./switch.js";
import { whenLoaded } from "./when-loaded.js";

/** Node's own realm, and that of the test file which is running, where the runner makes one. */
let realms: Realm[] = [];
let hasOpened = false;

/** Fake timers, spies and graceful-fs replace globals after the seal is loaded. A handed binding still comes first. */
function comeFirst(scope: Scope): void {
  for (const realm of realms) {
    if (handed(scope, "Clock")) {
      sealClockGlobals(realm, reinstall);
      sealLazyClockGlobals(realm, reinstall);
    }
    if (handed(scope, "Random")) sealRandomGlobals(realm, reinstall);
    if (handed(scope, "Fetch")) sealFetch(realm, reinstall);
    if (handed(scope, "Process")) outside(() => (sealProcessGlobals(realm, reinstall), sealProcessValues(realm)));
    separateDispatchers(realm);
  }
}

/** A module that a sealed call loads may do the same. graceful-fs would remember one test's working directory for all. */
function afterLoad(): void {
  for (const realm of hasOpened ? realms : []) {
    sealWorkingDirectory(realm, reinstall);
    separateDispatchers(realm);
  }
}

function open<R>(scope: Scope, run: () => R): R {
  if (!hasOpened) {
    hasOpened = true;
    leaveOnUncaught();
    adaptRunners(realms.at(-1)!, afterLoad);
  }
  comeFirst(scope);
  const disk = handed(scope, "Fs");
  if (disk) noteHander(disk);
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
  sealTimers();
  whenLoaded("os", sealFolders);
  if (builtIn("node:module").isBuiltin("node:sqlite")) whenLoaded("sqlite", sealDatabases);
  whenLoaded("timers/promises", sealTimersPromises);
  whenLoaded("perf_hooks", () => sealPerformance(builtIn("node:perf_hooks").performance, install));
  whenLoaded("crypto", sealCrypto);
  whenLoaded("internal/crypto/webcrypto", sealWebCrypto);
  whenLoaded("child_process", sealChildren);
  whenLoaded("worker_threads", sealWorkers);
  whenLoaded("net", sealNet);
  whenLoaded("tls", sealTls);
  whenLoaded("dgram", sealDatagrams);
  whenLoaded("dns", () => sealNames(builtIn("node:dns")));
  whenLoaded("internal/dns/promises", () => sealNames(builtIn("node:dns").promises));
  whenLoaded("_http_agent", separateAgents);
  sealLoading(afterLoad);
  enter(globalThis);
  builtIn("node:module").syncBuiltinESMExports();
  return (scopes.seal = { open, enter });
}
