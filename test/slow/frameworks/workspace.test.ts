import { rmSync } from "node:fs";
import { delimiter, dirname } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { tarball } from "../../support/install.js";
import { programOf } from "../../support/programs.js";
import { fails, Project, succeeds, tsconfig } from "../../support/project.js";
import { greeting, recipe } from "./support.js";

const devDependencies = { policybind: `file:${tarball()}`, "@types/node": "20", typescript: "5.9", "ts-patch": "3.3" };
const files = recipe("A workspace");
const testOf = (
  name: string,
) => `import assert from "node:assert/strict"; import { test } from "node:test"; import { greet } from "lib";
  test("${name}", () => { const fake = { name: () => "fake" }; assert.equal(greet<typeof fake>("a"), "a@fake"); });`;
const pnpm = programOf("pnpm");
const env = {
  PATH: dirname(pnpm) + delimiter + process.env.PATH,
  TURBO_TELEMETRY_DISABLED: "1",
  TURBO_NO_UPDATE_NOTIFIER: "1",
};

const project = new Project({
  ...files,
  ...recipe("Turborepo"),
  ...Object.fromEntries(
    Object.entries(greeting()).map(([path, text]) => [
      `packages/lib/${path.replace("bindings", "src/bindings")}`,
      String(text).replace("../", "./"),
    ]),
  ),
  ".gitignore": "node_modules\ndist\n.turbo\n",
  "pnpm-workspace.yaml": "packages:\n  - packages/*\nallowBuilds:\n  esbuild: false\n",
  "packages/lib/package.json": {
    ...JSON.parse(files["packages/lib/package.json"]),
    scripts: { build: "tspc" },
    devDependencies,
  },
  "packages/lib/tsconfig.json": tsconfig(
    {},
    { rootDir: "src", outDir: "dist", declaration: true },
    { exclude: ["**/mock.ts"] },
  ),
  "packages/lib/src/index.ts": `export { greet } from "./greet.js";`,
  "packages/app/package.json": {
    name: "app",
    type: "module",
    scripts: {
      build: "policybind build src/main.ts",
      "test:1": "policybind test --shard 1/2",
      "test:2": "policybind test --shard 2/2",
    },
    dependencies: { lib: "workspace:*" },
    devDependencies,
  },
  "packages/app/tsconfig.json": tsconfig(),
  "packages/app/src/main.ts": `import { greet } from "lib"; console.log(greet("app"));`,
  "packages/app/test/a.test.ts": testOf("first"),
  "packages/app/test/b.test.ts": testOf("second"),
});
const turbo = () => succeeds(project.run("node_modules/.bin/turbo", ["run", "build", "test:1", "test:2"], env));

test.before(() => {
  const version = succeeds(project.run(pnpm, ["--version"])).trim();
  project.write({
    "package.json": {
      name: "root",
      private: true,
      packageManager: `pnpm@${version}`,
      devDependencies: { turbo: "2.11.14" },
    },
  });
  const registry = succeeds(project.run("npm", ["config", "get", "registry"])).trim();
  succeeds(project.run(pnpm, ["install", "--no-frozen-lockfile", "--registry", registry], env));
  succeeds(project.run("git", ["init", "--quiet"]));
});

test("an app builds on a library's output, and its shards test the library's templates", () => {
  const output = turbo();
  assert.is(output.match(/app:test:\d: .* pass 1\b/g)?.length, 2, output);
  assert.is(succeeds(project.node("packages/app/dist/main.js")), "app@real-place\n");
});

test("Turborepo restores the builds, and runs again after an edit to a binding", () => {
  rmSync(project.path("packages/app/dist"), { recursive: true });
  assert.match(turbo(), "4 cached, 4 total");
  assert.is(succeeds(project.node("packages/app/dist/main.js")), "app@real-place\n");
  project.write({ "packages/lib/src/bindings/place/normal.ts": `export const name = (): string => "moved";` });
  assert.match(turbo(), "0 cached, 4 total");
  assert.is(succeeds(project.node("packages/app/dist/main.js")), "app@moved\n");
});

test("without the condition, a policy argument on the built library is refused", () => {
  const path = "packages/app/tsconfig.test.json";
  project.write({ [path]: project.read(path).replace('"workspace-source"', "") });
  assert.match(fails(project.run(pnpm, ["--filter", "app", "test:1"], env)), "PB3005");
});

test.run();
