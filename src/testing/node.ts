import { original } from "../runtime/scope.js";

/** One of Node's modules, or nothing in a browser. Not an import, which a browser bundle could not resolve. */
export const builtIn: NodeJS.Process["getBuiltinModule"] | undefined = globalThis.process?.getBuiltinModule;

// Taken at load, before a test can freeze them.
const timers = builtIn?.("node:timers");
export const setRealTimeout = original((timers ?? globalThis).setTimeout);
export const clearRealTimeout = original((timers ?? globalThis).clearTimeout);

/** Runs `action` in a later turn of the event loop, as the outcome of real I/O would. */
export const later: (action: () => void) => unknown =
  original(timers?.setImmediate) ?? ((action) => setRealTimeout(action, 0));
