import { fakeClock, type FakeClock, type FakeClockOptions } from "../clock/mock.js";
import { fakeFetch, type FakeFetch } from "../fetch/mock.js";
import { Paths } from "../fs/fake/disk/paths.js";
import { createFs, type FakeFs, type FakeFsOptions, type Files } from "../fs/fake/index.js";
import { fakeNet, type FakeNet, type FakeNetOptions } from "../net/mock.js";
import { fakeProcess, type FakeProcess, type FakeProcessOptions } from "../process/mock.js";
import { fakeRandom, type FakeRandom } from "../random/mock.js";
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
  const disk = { statSync: (...args: Parameters<FakeFs["statSync"]>) => fs.statSync(...args) } as FakeFs;
  const host = fakeProcess({ env, cwd: cwd && new Paths().plain(cwd), argv, commands, stdin, isTTY, fs: disk, clock });
  const { cwd: where, tmpdir, homedir } = host;
  const surroundings = { directories: [where(), tmpdir(), homedir()], device: devices(host, stdin) };
  const fs = createFs(files, { size, cwd: where, clock }, surroundings);
  const net = fakeNet({ clock, hosts });
  // The system is the process's own object, so that `exit` sets its `exitCode` however it is called.
  return Object.assign(host, fs, clock, fakeRandom(seed), net, fakeFetch(routes, { net }), {
    tmpdir,
    [systemMark]: true,
  });
}
