import { fakeClock, type FakeClock, type FakeClockOptions } from "../clock/fake/index.js";
import { fakeFetch, type FakeFetch } from "../fetch/fake/index.js";
import { Paths } from "../fs/fake/disk/paths.js";
import { addFs, type FakeFs, type FakeFsOptions, type Files } from "../fs/fake/index.js";
import { fakeNet } from "../net/fake/index.js";
import type { FakeNet, FakeNetOptions } from "../net/fake/types.js";
import { fakeProcess, type FakeProcess, type FakeProcessOptions } from "../process/fake/index.js";
import { fakeRandom, type FakeRandom } from "../random/fake/index.js";
import { systemMark } from "../support/turns.js";
import { devices } from "./streams.js";

export interface FakeSystemOptions
  extends
    Pick<FakeFsOptions, "size">,
    Pick<FakeClockOptions, "now">,
    Pick<FakeProcessOptions, "env" | "cwd" | "argv" | "commands" | "stdin" | "isTTY">,
    Pick<FakeNetOptions, "hosts"> {
  /** What is on the disk at the start. Relative paths start at `cwd`. */
  files?: Files;
  /** What fixes the random values. By default 1. */
  seed?: number | string;
  /** What answers requests, as for `fakeFetch`. */
  routes?: Parameters<typeof fakeFetch>[0];
}

/** The members and controls of every stock fake. */
export interface FakeSystem extends Omit<FakeFs, "tmpdir">, FakeClock, FakeProcess, FakeRandom, FakeFetch, FakeNet {}

/**
 * A machine of the test's own: one clock, disk, working directory, network and seed.
 *
 * @example
 * const system = fakeSystem({ files: { "/etc/app.json": "{}" }, env: { CI: "1" } });
 * await rebind(system, () => main());
 */
export function fakeSystem(options: FakeSystemOptions = {}): FakeSystem {
  const { files, size, now, seed, env, cwd, argv, commands, routes, stdin, isTTY, hosts } = options;
  const clock = fakeClock({ now, runsImmediates: true });
  // The process and the disk need each other, and the system is both.
  const disk = new Proxy({} as FakeFs, { get: (_, name): unknown => Reflect.get(system, name) });
  const host = fakeProcess({ env, cwd: cwd && new Paths().plain(cwd), argv, commands, stdin, isTTY, fs: disk, clock });
  const { cwd: where, tmpdir, homedir } = host;
  const surroundings = { directories: [where(), tmpdir(), homedir()], device: devices(host, stdin) };
  const net = fakeNet({ clock, hosts });
  // It is the process's own object, so that `exit` sets its `exitCode` however it is called.
  const system = addFs(host, files, { size, cwd: where, clock }, surroundings);
  return Object.assign(system, clock, fakeRandom(seed), net, fakeFetch(routes, { net }), {
    tmpdir,
    [systemMark]: (member: string) => member in system,
  });
}
