/** One of Node's modules, loaded when it is first needed. A browser has none, and its bundler sees no import. */
export const builtin = ((name: string) => globalThis.process?.getBuiltinModule?.(name)) as <Name extends keyof Modules>(
  name: Name,
) => Modules[Name] | undefined;

interface Modules {
  "node:buffer": typeof import("node:buffer");
  "node:child_process": typeof import("node:child_process");
  "node:crypto": typeof import("node:crypto");
  "node:http": typeof import("node:http");
  "node:readline": typeof import("node:readline");
  "node:tls": typeof import("node:tls");
  "node:zlib": typeof import("node:zlib");
}
