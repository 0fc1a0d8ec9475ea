import type { Process } from "../policy.js";

export type Identity = Pick<Process, "argv" | "execPath" | "platform" | "arch" | "pid" | "version" | "versions">;

/** The same on every machine, but for the version: code that asks for that goes on to use the real Node's features. */
export const identity = (): Identity => ({
  argv: ["/usr/bin/node", "/main.js"],
  execPath: "/usr/bin/node",
  platform: "linux",
  arch: "x64",
  pid: 1000,
  version: process.version,
  versions: { ...process.versions },
});
