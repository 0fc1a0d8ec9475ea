// The same small projects through every host. The oracle is tsc and Node, on a twin that uses no policy.
import { mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { dirname, relative } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { nodeOf } from "../../support/programs.js";
import { Project, succeeds, type Run } from "../../support/project.js";
import { installed } from "../hosts/support/app.js";
import * as hosts from "../hosts/support/hosts.js";
import { samples, type Sample } from "./projects.js";

const tools = installed(
  ...["typescript@6.0.3", "typescript-5.9@npm:typescript@5.9.3", "typescript-7@npm:typescript@7.1.2", "ts-patch@3.3.0"],
  ...["vite@7.3.8", "vitest@4.1.12", "jest@30.5.2", "rolldown@1.5.1", "esbuild@0.28.2", "@types/node@20.19.43"],
  ...["rollup@4.71.1", "@rollup/plugin-node-resolve@16.1.0", "@rollup/plugin-commonjs@29.1.2"],
  ...["webpack@5.114.1", "webpack-cli@6.0.1"],
);

const access = `import { policy } from "policybind"; import type { Clock } from "policybind/clock";
export const now = (): number => policy<Clock>().now();`;

/** The hosts start from src/main.ts, so the sample's own moves aside. */
function projectOf({ typescript = "6", type, manifest, options, files }: Sample, isTwin: boolean): Project {
  const entry = { transform: "policybind/transform", transformProgram: true };
  const base = { lib: ["es2022", "dom"], types: [], skipLibCheck: true, rootDir: ".", outDir: "out", ...options };
  const { "src/main.ts": main, ...others } = files;
  const texts = Object.entries({ ...others, "src/sample.ts": main });
  const project = new Project({
    "package.json": { private: true, type, ...manifest },
    "tsconfig.json": { compilerOptions: { ...base, plugins: [entry] }, include: ["src", "generated"] },
    "tsconfig.test.json": { extends: "./tsconfig.json", compilerOptions: { plugins: [{ ...entry, mode: "test" }] } },
    "src/main.ts": `import { seen } from "./sample.js";\nconsole.log("SEEN " + JSON.stringify(seen));`,
    "test/own.spec.ts": `import { test } from "node:test";\nimport "../src/main.js";\ntest("ran", () => {});`,
    ...Object.fromEntries(texts.map(([path, text]) => [path, String(text).replace("BOUND", isTwin ? "" : access)])),
  });
  mkdirSync(project.path("node_modules"), { recursive: true });
  for (const name of readdirSync(tools.path("node_modules"))) {
    const target = name === "typescript" && typescript !== "6" ? `typescript-${typescript}` : name;
    symlinkSync(tools.path(`node_modules/${target}`), project.path(`node_modules/${name}`), "junction");
  }
  return project;
}

const seenIn = ({ status, output }: Run): string | undefined =>
  status === 0 ? /SEEN (.*)/.exec(output)?.[1] : undefined;

/** Where Node could not follow a specifier, it is sent where tsc says that it went. */
function oracle(sample: Sample): string {
  const twin = projectOf(sample, true);
  const trace = succeeds(twin.node("node_modules/typescript/bin/tsc", "--traceResolution"));
  const emitted = (source: string) => `out/${relative(twin.folder, source).replace(/\.tsx?$/, ".js")}`;
  const resolutions = trace.matchAll(/Resolving module '(.*)' from '(.*)'\. =[^]*?successfully resolved to '(.*?)'/g);
  for (const [, specifier, from, to] of sample.needsResolving ? resolutions : []) {
    const path = `./${relative(dirname(emitted(from)), emitted(to))}`;
    twin.write({ [emitted(from)]: twin.read(emitted(from)).replace(`"${specifier}"`, `"${path}"`) });
  }
  const run = twin.node("out/src/main.js");
  return seenIn(run) ?? assert.unreachable(run.output)!;
}

type Way = (project: Project) => Run;
const production =
  (host: hosts.Host): Way =>
  (project) =>
    host.run(project, "tsconfig.json");
const thenRun = (built: Run, project: Project, file: string) => (built.status === 0 ? project.node(file) : built);
const built =
  (format: string, outfile: string): Way =>
  (project) =>
    thenRun(
      hosts.tool(project, "policybind", ["build", "src/main.ts", "--format", format, "--outfile", outfile]),
      project,
      outfile,
    );
const loader =
  (major: number): Way =>
  (project) =>
    project.run(nodeOf(major), ["--import", "policybind/register", "src/main.ts"]);
const bundled =
  (heading: string, command: string[], file: string, from: string | RegExp, to: string) =>
  (adapt = (text: string) => text) =>
    production(hosts.byRecipe(heading, command, file, (text) => adapt(text.replace(from, to))));
const asMjs = ['dir: "dist",', 'file: "dist/main.mjs",'] as const;
const onlyMain = (text: string) =>
  text.replace(
    /plugins:|transform:/,
    (key) => `${key === "plugins:" ? 'test: { include: ["test/main.test.ts"] }' : 'testRegex: "main.test.ts"'}, ${key}`,
  );
const runner =
  (heading: string, command: string[]) =>
  (adapt = (text: string) => text): Way =>
  (project) => {
    hosts.configure(project.write(hosts.runsMain), heading, "tsconfig.test.json", (text) => adapt(onlyMain(text)));
    return hosts.tool(project, command[0], command.slice(1));
  };

/** Here policybind strips the types and, except for webpack, resolves the imports. */
const ours: Record<string, Way> = {
  "build as ESM": built("esm", "dist/main.mjs"),
  "build as CommonJS": built("cjs", "dist/main.cjs"),
  test: (project) => hosts.tool(project, "policybind", ["test", "test/own.spec.ts"]),
  "the loader on Node 20": loader(20),
  "the loader on Node 26": loader(26),
  Jest: runner("Jest", ["jest", "--cacheDirectory", ".jest"])(),
  Rollup: bundled("Rollup", ["rollup", "-c"], "dist/main.mjs", ...asMjs)(),
  webpack: production(hosts.webpack),
};

/** These have a TypeScript step of their own, which may differ from tsc. The plugin must then change nothing. */
const theirs = {
  Vite: bundled(
    "Vite",
    ["vite", "build", "--ssr", "src/main.ts"],
    "dist/main.mjs",
    "plugins:",
    'build: { rollupOptions: { output: { entryFileNames: "main.mjs" } } }, plugins:',
  ),
  Vitest: runner("Vitest", ["vitest", "run", "--globals", "--disable-console-intercept"]),
  Rolldown: bundled("Rolldown", ["rolldown", "-c"], "dist/main.mjs", ...asMjs),
  esbuild: bundled("esbuild", ["node", "build.mjs"], "dist/main.mjs", 'outdir: "dist"', 'outfile: "dist/main.mjs"'),
};
const withoutPlugin = (text: string) => text.replace(/policybind\(.*?\)/, "");

for (const sample of samples) {
  test(sample.name, () => {
    const expected = oracle(sample);
    const project = projectOf(sample, false);
    const wrong: string[] = [];
    const note = (host: string, run: Run) => wrong.push(`${host}: ${seenIn(run) ?? run.output.slice(0, 600)}`);
    const isRefused = (run: Run) => run.status !== 0 && !!sample.refusal && run.output.includes(sample.refusal);
    for (const [host, way] of Object.entries(ours).filter(([host]) => !sample.except?.includes(host))) {
      const run = way(project);
      if (seenIn(run) !== expected && !(host === "webpack" && isRefused(run))) note(host, run);
    }
    for (const [host, way] of Object.entries(theirs)) {
      const run = way()(project);
      if (seenIn(run) === expected || isRefused(run)) continue;
      if (sample.refusal || seenIn(run) !== seenIn(way(withoutPlugin)(projectOf(sample, true)))) note(host, run);
    }
    if (!sample.needsResolving && !sample.typescript) {
      const run = thenRun(hosts.tool(project, "tspc"), project, "out/src/main.js");
      if (seenIn(run) !== expected) note("tspc", run);
    }
    assert.is(wrong.length, 0, `tsc gives ${expected}\n${wrong.join("\n")}`);
  });
}

test("Jest is the same once ts-patch has patched TypeScript", () => {
  const sample = samples.at(-1)!;
  succeeds(hosts.tool(tools, "ts-patch", ["install"]));
  const run = ours.Jest(projectOf(sample, false));
  assert.match(seenIn(run) ?? run.output, '"design:paramtypes Dependency,Object,String,String,Array,Number,Date"');
});

test.run();
