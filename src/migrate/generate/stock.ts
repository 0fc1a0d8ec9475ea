/** The stock fake for each policy that has one: its entry under `policybind/`, and its function. */
const fakes = new Map([
  ["fs", ["fs", "fakeFs"]],
  ["clock", ["clock", "fakeClock"]],
  ["process", ["process", "fakeProcess"]],
  ["child-process", ["process", "fakeProcess"]],
  ["random", ["random", "fakeRandom"]],
  ["fetch", ["fetch", "fakeFetch"]],
  ["net", ["net", "fakeNet"]],
  ["dns", ["net", "fakeNet"]],
]);

export function stockFakeFor(policy: string): { module: string; name: string } | undefined {
  const [entry, name] = fakes.get(policy) ?? [];
  return name === undefined ? undefined : { module: `policybind/${entry}/mock`, name };
}

/** Where a stock fake would have an API. Whether it does is left to the type check, so that no list can go stale. */
export function pathInFake(api: string): string | undefined {
  if (/^(?:tls|dgram)\./.test(api)) return undefined;
  if (api === "AbortSignal.timeout") return "timeoutSignal";
  if (api.startsWith("performance.")) return api;
  const name = api.split(".").at(-1)!;
  const module = /^(\w+)\/promises\./.exec(api)?.[1];
  return module === undefined ? name : `${module === "fs" ? "promises" : `${module}Promises`}.${name}`;
}

/** Answers for what modules commonly ask as they load, when no test has set anything up. */
export const answersAtImport: ReadonlyMap<string, string> = new Map([
  ["os.EOL", '"\\n"'],
  ["os.arch", '() => "x64"'],
  ["os.availableParallelism", "() => 1"],
  ["os.cpus", "() => []"],
  ["os.endianness", '() => "LE"'],
  ["os.homedir", '() => "/home/test"'],
  ["os.hostname", '() => "localhost"'],
  ["os.platform", '() => "linux"'],
  ["os.release", '() => "6.0.0"'],
  ["os.tmpdir", '() => "/tmp"'],
  ["os.type", '() => "Linux"'],
  ["process.argv0", '"node"'],
  ["process.execArgv", "[]"],
  ["process.ppid", "1"],
  ["process.title", '"node"'],
  ["process.uptime", "() => 0"],
]);
