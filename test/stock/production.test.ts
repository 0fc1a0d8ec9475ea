import { cpSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { buildSync } from "esbuild";
import * as Clock from "policybind/clock/normal";
import * as Fetch from "policybind/fetch/normal";
import * as Fs from "policybind/fs/normal";
import Process from "policybind/process/normal";
import * as Random from "policybind/random/normal";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project, root, succeeds, tsconfig } from "../support/project.js";

const normals = { Fs, Clock, Process, Random, Fetch };
const members = Object.values(normals).flatMap((normal) => Object.entries(normal));
const names = members.map(([name]) => name);
const functions = members.filter(([, value]) => typeof value === "function").map(([name]) => name);

const header = `import { policy } from "policybind";
${Object.keys(normals)
  .map((name) => `import type { ${name} } from "policybind/${name.toLowerCase()}";`)
  .join("\n")}
type All = ${Object.keys(normals).join(" & ")};`;

// The arguments are made up, so this one is not type-checked.
const everyUse = `// @ts-nocheck
${header}
export function called<T extends All>(next, rest) {
  const T = policy<T>();
  ${functions.map((name) => `T.${name}(); T.${name}(next()); next(T.${name}(1, next(), 3, 4)); T.${name}(...rest); T.${name}?.(1);`).join("\n")}
}
function passed<T extends All>() {
  return { ${names.map((name) => `${name}: policy<T>().${name}`).join(", ")} };
}
function destructured<T extends All>() {
  const { ${names.join(", ")} } = policy<T>();
  return { ${names.join(", ")} };
}
const { ${names.map((name) => `${name}: _${name}`).join(", ")} } = policy<All>();
const atLoad = { ${names.map((name) => `${name}: _${name}`).join(", ")} };
console.log(JSON.stringify([passed(), destructured(), atLoad].map((all) => Object.values(all).map((one) => typeof one))));
`;

const program = `${header}
async function main<T extends All>() {
  const T = policy<T>();
  const { randomUUID, getRandomValues, timeoutSignal, once, cwd } = policy<T>();
  once("exit", (status) => T.stdout.write("exit " + status));
  await T.promises.writeFile("made.txt", T.env.GIVEN!);
  await T.sleep(1);
  T.exitCode = 7;
  const seen = [T.readFileSync(cwd() + "/made.txt", "utf8"), randomUUID().length, [new Uint8Array(2)].map(getRandomValues)[0].length];
  console.log(...seen, timeoutSignal(9).aborted, new T.Date(0).toJSON(), T.performance.now() > 0, T.hrtime.bigint() > 0);
}
void main();
`;

const web = `${header}
export async function main<T extends Clock & Random & Fetch>() {
  const T = policy<T>();
  await new Promise((resolve) => T.setTimeout(resolve, 1));
  const response = await T.fetch("data:,web", { signal: T.timeoutSignal(600_000) });
  return [await response.text(), T.randomUUID().length, T.random() < 1, T.now() > 0, T.performance.now() > 0];
}
`;

const project = new Project({
  "package.json": { type: "module" },
  "tsconfig.json": tsconfig(),
  "src/every-use.mts": everyUse,
  "src/every-use.cts": everyUse,
  "src/program.mts": program,
  "src/program.cts": program,
  "src/web.ts": web,
}).link();

test.before(() => {
  // A copy, since the compiler treats an installed package differently from a linked one.
  const installed = project.path("node_modules/policybind");
  rmSync(installed);
  for (const entry of ["package.json", "dist"]) cpSync(join(root, entry), join(installed, entry), { recursive: true });
  symlinkSync(join(root, "node_modules"), join(installed, "node_modules"), "junction");
  succeeds(project.tspc());
  rmSync(project.path("node_modules"), { recursive: true });
});

for (const extension of ["mjs", "cjs"]) {
  test(`no use of any member leaves policybind in a production .${extension}`, () => {
    assert.equal(project.read(`out/src/every-use.${extension}`).match(/.*policybind.*/g), null);
    const types = members.map(([, value]) => typeof value);
    assert.equal(JSON.parse(succeeds(project.node(`out/src/every-use.${extension}`))), [types, types, types]);
  });

  test(`a production .${extension} works without policybind installed`, () => {
    const { status, output } = project.run(process.execPath, [`out/src/program.${extension}`], { GIVEN: "given" });
    assert.equal([output, status], ["given 36 2 false 1970-01-01T00:00:00.000Z true true\nexit 7", 7]);
  });
}

test("a variable is spelt so that a bundler's define can replace it", () => {
  assert.match(project.read("out/src/program.mjs"), '"made.txt", process.env.GIVEN)');
});

/** Bundles for a browser, and runs the bundle's `main` where there are web globals and none of Node's. */
async function inBrowser(contents: string, resolveDir: string): Promise<unknown> {
  const options = { bundle: true, write: false, platform: "browser", globalName: "page" } as const;
  const [bundle] = buildSync({ ...options, stdin: { contents, resolveDir } }).outputFiles;
  const globals =
    "AbortController AbortSignal DOMException Headers MessageChannel ReadableStream Request Response URL URLSearchParams crypto fetch performance setTimeout clearTimeout";
  const window: any = Object.fromEntries(globals.split(" ").map((name) => [name, globalThis[name]]));
  return JSON.parse(
    JSON.stringify(await runInNewContext(`${bundle.text}; page.main()`, Object.assign(window, { self: window }))),
  );
}

test("clock, random and fetch need nothing of Node in production", async () => {
  assert.equal(await inBrowser(project.read("out/src/web.js"), project.folder), ["web", 36, true, true, true]);
});

test("nor do their fakes", async () => {
  const page = `
    import { fakeClock } from "policybind/clock/mock";
    import { fakeFetch } from "policybind/fetch/mock";
    import { fakeRandom } from "policybind/random/mock";
    export async function main() {
      const clock = fakeClock();
      const web = fakeFetch({ "/": () => clock.sleep(10, "slow") });
      const [response] = await Promise.all([web.fetch("https://a.test"), clock.advance(10)]);
      return [await response.text(), clock.now(), fakeRandom().getRandomValues(new Uint8Array(3)).length];
    }`;
  assert.equal(await inBrowser(page, root), ["slow", 10, 3]);
});

test.run();
