import { cpSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { once, testConfigs } from "../../migrate/support.js";
import { install } from "../../support/install.js";
import { Project, tsconfig, type Files } from "../../support/project.js";

export interface RealPackage {
  name: string;
  version: string;
  /** The folder of source maps that hold its sources. Without one, it ships `src`. */
  maps?: string;
  /** It imports from "../src/index.js", and has `folder`, a new temporary one. */
  script: string;
}

export const packages: RealPackage[] = [
  {
    name: "rxjs",
    version: "7.8.2",
    script: `import { interval, lastValueFrom, take, timer, timestamp, toArray, of, delay } from "../src/index.js";
      import { fromFetch } from "../src/fetch/index.js";
      console.log(await lastValueFrom(interval(2).pipe(take(3), toArray())));
      console.log(await lastValueFrom(timer(new Date(Date.now() + 5))), await lastValueFrom(of("late").pipe(delay(3))));
      console.log(Math.abs((await lastValueFrom(of(1).pipe(timestamp()))).timestamp - Date.now()) < 60_000);
      console.log(await lastValueFrom(fromFetch<string>("data:,hello", { selector: (response) => response.text() })));`,
  },
  {
    name: "@tanstack/query-core",
    version: "5.90.2",
    script: `import { dehydrate, MutationObserver, QueryClient } from "../src/index.js";
      const client = new QueryClient();
      let attempts = 0;
      const queryFn = async () => (++attempts < 3 ? Promise.reject(new Error("not yet")) : "data");
      const query = { queryKey: ["a"], queryFn, retry: 3, retryDelay: 1, staleTime: 600_000 };
      console.log(await client.fetchQuery(query), await client.fetchQuery(query), attempts);
      console.log(await new MutationObserver(client, { mutationFn: async (n: number) => n + 1 }).mutate(1));
      console.log(dehydrate(client).queries.map(({ queryHash, state }) => [queryHash, state.status, state.dataUpdatedAt > 0]));
      client.clear();`,
  },
  {
    name: "rimraf",
    version: "6.0.1",
    maps: "dist/esm",
    script: `import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
      import * as rimraf from "../src/index.js";
      for (const name of ["rimraf", "sync", "manual", "posix", "posixSync", "windows", "moveRemove", "moveRemoveSync"] as const) {
        mkdirSync(folder + "/tree/a/b", { recursive: true });
        writeFileSync(folder + "/tree/a/b/file", "");
        console.log(name, await rimraf[name](folder + "/tree", { tmp: folder }), readdirSync(folder));
      }`,
  },
  {
    name: "ky",
    version: "1.8.1",
    maps: "distribution",
    script: `import { once } from "node:events";
      import { createServer } from "node:http";
      import ky from "../src/index.js";
      let requests = 0;
      const server = createServer((request, response) => {
        if (request.url === "/hang") return;
        if (++requests === 1) response.writeHead(503, { "retry-after": "0" });
        response.end(JSON.stringify({ requests }));
      }).listen(0, "127.0.0.1");
      await once(server, "listening");
      const local = ky.create({ prefixUrl: "http://127.0.0.1:" + server.address().port });
      console.log(await local.get("flaky").json());
      console.log(await local.get("hang", { timeout: 50, retry: 0 }).catch((error) => error.name));
      server.closeAllConnections();
      server.close();`,
  },
  {
    name: "mkdirp",
    version: "3.0.1",
    maps: "dist/mjs",
    script: `import { readdirSync } from "node:fs";
      import { mkdirp } from "../src/index.js";
      const made = [await mkdirp(folder + "/a/b"), mkdirp.manualSync(folder + "/c/d"), await mkdirp.manual(folder + "/a/e/f")];
      console.log(made.map((path) => String(path).slice(folder.length)), readdirSync(folder, { recursive: true }).sort());`,
  },
  {
    name: "isexe",
    version: "3.1.1",
    maps: "dist/mjs",
    script: `import { writeFileSync } from "node:fs";
      import { isexe, sync } from "../src/index.js";
      writeFileSync(folder + "/tool", "", { mode: 0o755 });
      writeFileSync(folder + "/text", "", { mode: 0o644 });
      console.log(await isexe(folder + "/tool"), sync(folder + "/text"), await isexe(folder + "/none", { ignoreErrors: true }));`,
  },
  {
    name: "path-scurry",
    version: "2.0.0",
    maps: "dist/esm",
    script: `import { mkdirSync, writeFileSync } from "node:fs";
      import { PathScurry } from "../src/index.js";
      mkdirSync(folder + "/a/b", { recursive: true });
      writeFileSync(folder + "/a/file", "");
      const names = (entries) => entries.map((entry) => entry.relative()).sort();
      console.log(names(await new PathScurry(folder).walk()), names(new PathScurry(folder).walkSync()));`,
  },
];

const installed = once(() =>
  install(new Project({ "package.json": {} }), ...packages.map(({ name, version }) => `${name}@${version}`)).link(),
);

function sourcesInMaps(folder: string, maps: string): Files {
  const names = readdirSync(join(folder, maps), { recursive: true, encoding: "utf8" }).filter((name) =>
    /js\.map$/.test(name),
  );
  return Object.fromEntries(
    names.map((name) => {
      const path = join(folder, maps, name);
      const { sources, sourcesContent } = JSON.parse(readFileSync(path, "utf8"));
      return [relative(folder, resolve(dirname(path), sources[0])).replace(/^source/, "src"), sourcesContent[0]];
    }),
  );
}

/** A project with the package's TypeScript in `src`. */
export function projectOf({ name, maps, script }: RealPackage): Project {
  const folder = installed().path(`node_modules/${name}`);
  const options = { module: "preserve", lib: ["esnext", "dom"], noEmit: true, noUnusedParameters: true };
  const project = new Project({
    "package.json": { name: "migrated", type: "module" },
    "tsconfig.json": tsconfig({}, options),
    ...testConfigs,
    ...(maps && sourcesInMaps(folder, maps)),
    "test/exercise.ts": `import { mkdtempSync } from "node:fs";\nconst folder = mkdtempSync(import.meta.dirname + "/run-");\n${script}`,
  });
  if (!maps)
    cpSync(join(folder, "src"), project.path("src"), { recursive: true, filter: (path) => !/\.js(?:on)?$/.test(path) });
  symlinkSync(installed().path("node_modules"), project.path("node_modules"), "junction");
  return project;
}
