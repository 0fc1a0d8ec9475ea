// Loaded before the tests, it stands in front of Node's modules.
import { outside, scopes } from "../runtime/scope.js";

scopes.seal ??= { open: (_, run) => run() };
Object.defineProperty(globalThis, Symbol.for("policybind.unsealed"), { value: outside, configurable: true });
