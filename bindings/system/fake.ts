import { fakeClock, type FakeClock, type FakeClockOptions } from "../clock/mock.js";
import { fakeFetch, type FakeFetch } from "../fetch/mock.js";
import { fakeFs, type FakeFs, type FakeFsOptions, type Files } from "../fs/mock.js";
import { fakeNet, type FakeNet } from "../net/mock.js";
import { fakeProcess, type FakeProcess, type FakeProcessOptions } from "../process/mock.js";
import { fakeRandom, type FakeRandom } from "../random/mock.js";

export interface FakeSystemOptions
  extends
    Pick<FakeFsOptions, "size">,
    Pick<FakeClockOptions, "now">,
    Pick<FakeProcessOptions, "env" | "cwd" | "argv" | "commands"> {
  /** What is on the disk at the start. Relative paths start at `cwd`. */
  files?: Files;
  /** What fixes the random values. By default 1. */
  seed?: number | string;
  /** What answers requests, as for `fakeFetch`. */
  routes?: Parameters<typeof fakeFetch>[0];
}

/** The members and controls of every stock fake. */
export interface FakeSystem extends FakeFs, FakeClock, FakeProcess, FakeRandom, FakeFetch, FakeNet {}

/**
 * A machine of the test's own: one clock, disk, working directory, network and seed.
 *
 * @example
 * const system = fakeSystem({ files: { "/etc/app.json": "{}" }, env: { CI: "1" } });
 * await rebind(system, () => main());
 */
export function fakeSystem(options: FakeSystemOptions = {}): FakeSystem {
  const { files, size, now, seed, env, cwd = "/", argv, commands, routes } = options;
  const clock = fakeClock({ now });
  let where = (): string => cwd;
  const fs = fakeFs(files, { size, cwd: () => where() });
  fs.mkdirSync(cwd, { recursive: true });
  const host = fakeProcess({ env, cwd, argv, commands, fs, clock });
  where = host.cwd;
  return Object.assign(host, fs, clock, fakeRandom(seed), fakeFetch(routes), fakeNet({ clock }));
}
