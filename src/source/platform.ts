import { createRequire, isBuiltin } from "node:module";

const words = (text: string): ReadonlySet<string> => new Set(text.split(" "));

/** Globals that are properties of `globalThis`, and whose members nothing is expected to replace. */
export const standardGlobals = words(
  "AbortController AbortSignal Array Atomics BigInt Blob BroadcastChannel Buffer Bun Date Deno Error EventSource " +
    "EventTarget File FormData Headers Intl JSON Map Math MessageChannel Number Object Promise Reflect Request " +
    "Response Set String Symbol TextDecoder TextEncoder URL URLSearchParams WebSocket Worker XMLHttpRequest atob btoa " +
    "cancelAnimationFrame clearImmediate clearInterval clearTimeout console crypto document fetch globalThis history " +
    "indexedDB localStorage location navigator parseFloat parseInt performance process queueMicrotask " +
    "requestAnimationFrame requestIdleCallback self sessionStorage setImmediate setInterval setTimeout structuredClone window",
);

/** What stays the same for as long as a program runs. Programs do replace such things as `fetch`, `Date.now` and `console.log`. */
export const isConstantGlobal = (path: string): boolean =>
  /^(?:Array|Atomics|BigInt|Buffer|Intl|JSON|Map|Object|Reflect|Set|String|Symbol|Text(?:De|En)coder|URL|atob|btoa|globalThis|parseFloat|parseInt|process(?:\.env)?|(?:Math|Number)(?:\.(?!random)\w+)?|import\.meta\.env)$/.test(
    path,
  );

/** Built-in modules that only compute, so that nothing has a reason to replace their exports. */
export const pureModules = words("path path/posix path/win32 url util");

export const globalObjects = words("globalThis window self global");

/** Names that look global, but mean something else in each module or function. */
export const moduleLocals = words("require module exports __dirname __filename arguments eval undefined");

/** Globals whose functions ignore `this`. */
export const namespaceGlobals = words(
  "Atomics Buffer Date Intl JSON Math Number Object Reflect String console process",
);

/** Properties of the platform that change while a program runs, so that reading one later is not the same. */
export const changingProperties = words(
  "activeElement columns connected cookie devicePixelRatio errored exitCode hash hidden href innerHeight innerWidth " +
    "length onLine pathname readyState rows scrollX scrollY search state title visibilityState",
);

/** Methods of `process` that do need their `this`. */
export const emitterMethods = words("addListener emit listeners off on once removeAllListeners removeListener send");

/** Whether `path`, from a built-in module or from the global object, is a function on this Node. */
export function isPlatformFunction(specifier: string | undefined, path: readonly string[]): boolean | undefined {
  if (specifier !== undefined && !isBuiltin(specifier)) return undefined;
  let value: unknown = specifier === undefined ? globalThis : createRequire(import.meta.filename)(specifier);
  // Reading one of these would open it.
  if (/^std(?:in|out|err)$/.test(path.at(-1) ?? "")) return false;
  for (const name of path) value = (value as Record<string, unknown> | undefined)?.[name];
  return value === undefined ? undefined : typeof value === "function";
}
