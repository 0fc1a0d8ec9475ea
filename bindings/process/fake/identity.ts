import type { Process } from "../policy.js";

export type Identity = Pick<Process, "argv" | "execPath" | "platform" | "arch" | "pid" | "version" | "versions">;

const { version } = process;
const versions = { ...process.versions };

/** The same on every machine, but for the version: code that asks for that goes on to use the real Node's features. */
export const identity = (given: Partial<Identity> = {}): Identity => ({
  argv: [...(given.argv ?? ["/usr/bin/node", "/main.js"])],
  execPath: given.execPath ?? "/usr/bin/node",
  platform: given.platform ?? "linux",
  arch: given.arch ?? "x64",
  pid: given.pid ?? 1000,
  version: given.version ?? version,
  versions: given.versions ?? { ...versions },
});
