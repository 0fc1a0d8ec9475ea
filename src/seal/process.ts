// The running process.
import { scopes } from "../runtime/scope.js";
import { isCalledByNode, isRunner } from "./callers.js";
import { noteVariable } from "./evaluation.js";
import { settleExitCode } from "./exit-code.js";
import { sealListeners } from "./listeners.js";
import { surround, type Realm } from "./node.js";
import {
  callReal,
  dispatch,
  handed,
  install,
  scopeInForce,
  serve,
  type Api,
  type Call,
  type Install,
} from "./switch.js";
import { switchObject, switchValue } from "./values.js";

const processApi = (member: string, more?: Partial<Api>): Api => ({
  policy: "Process",
  name: `process.${member}`,
  member,
  ...more,
});

/** Node reads these for `console` and for its own work. */
const nodeVariables = /^(?:NODE_(?!ENV$)|FORCE_COLOR$|NO_COLOR$|TERM$|WATCH_REPORT_)/;
const tracksImports = process.versions.node.startsWith("20.");

function isNodesVariable(name: PropertyKey): boolean {
  if (typeof name !== "string" || !nodeVariables.test(name)) return false;
  if (tracksImports) noteVariable(name);
  return handed(scopeInForce(), "Process") !== undefined && isCalledByNode();
}

export function sealWorkingDirectory({ process: host }: Realm, put: Install): void {
  put(host, "cwd", processApi("cwd"));
  put(host, "chdir", processApi("chdir", { effect: "change the working directory" }));
}

export function sealProcessGlobals(realm: Realm, put: Install): void {
  const { process: host } = realm;
  sealWorkingDirectory(realm, put);
  switchObject(host, "env", isNodesVariable);
  switchObject(host, "argv");
  put(host, "uptime", processApi("uptime"));
  const exit = (call: Call): unknown => settleExitCode(() => dispatch(call));
  put(host, "exit", processApi("exit", { effect: "end the process", route: exit }));
  put(host, "kill", processApi("kill", { effect: ([, signal]) => (signal === 0 ? undefined : "signal a process") }));
  for (const name of ["abort", "execve"])
    put(host, name, processApi(name, { member: undefined, effect: "end the process" }));
  const loadEnvFile = { member: undefined, effect: "change the environment from a real file" };
  put(host, "loadEnvFile", processApi("loadEnvFile", loadEnvFile));
  sealListeners(host, put);
}

/** These become getters, which some tools cannot stub, so they wait until a Process is handed. */
export function sealProcessValues({ process: host }: Realm): void {
  for (const key of ["execPath", "platform", "arch", "pid", "version", "versions", "exitCode"])
    switchValue(host, key, "Process");
  // For a module that took the stream as it loaded. `console` writes through Node.
  for (const key of ["stdout", "stderr"] as const) {
    const route = (call: Call): unknown => {
      const members = handed(call.scope, "Process");
      const isReal = !members || isCalledByNode() || isRunner();
      return isReal ? callReal(call) : serve(call, members, `${key}.write`);
    };
    install(host[key], "write", processApi(`${key}.write`, { route }));
  }
  for (const key of ["stdin", "stdout", "stderr"])
    switchValue(host, key, "Process", undefined, () => isCalledByNode() || isRunner());
}

/** A view is a proxy, which cannot be cloned as the object behind it can. */
export function keepCloning(realm: Realm): void {
  surround(realm, "structuredClone", (proceed, [value, ...rest]) => {
    const isView = typeof value === "object" && scopes.originals.has(value!);
    return isView ? proceed([Array.isArray(value) ? [...value] : { ...value }, ...rest]) : proceed();
  });
}
