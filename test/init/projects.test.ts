import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { empty, entry, init } from "./support.js";

const manifest = (scripts: object, rest: object = {}) => ({
  "package.json": { type: "module", scripts, devDependencies: { typescript: "~5.9.3" }, ...rest },
});

test("every tsconfig keeps its files, also one that inherits", () => {
  const { filesOf, project, plan } = init({
    ...empty("src/a.ts", "src/bindings/fs/policy.ts", "test/a.test.ts", "cjs/a.d.ts"),
    ...manifest({ build: "npm run tsc -- -p tsconfig.cjs.json", tsc: "tsc" }),
    "tsconfig.json": { compilerOptions: { outDir: "dist" }, include: ["src"] },
    "tsconfig.cjs.json": { extends: "./tsconfig.json", compilerOptions: { outDir: "cjs" }, include: ["src", "cjs"] },
    "test/tsconfig.json": { extends: "../tsconfig.json", include: ["."] },
  });
  assert.is(plan.bindingsFolder, project.path("src/bindings"));
  project.write(empty("src/bindings/fs/mock.ts"));
  for (const name of ["tsconfig.json", "tsconfig.cjs.json"])
    assert.equal(filesOf(name), ["src/a.ts", "src/bindings/fs/policy.ts"]);
  assert.equal(filesOf("test/tsconfig.json"), ["test/a.test.ts"]);
});

test("tests are not looked for in the output", () => {
  const { json } = init({
    ...empty("src/a.ts", "src/a.test.ts", "lib/a.test.d.ts", "lib/a.test.js"),
    ...manifest({ build: "tsc", test: "node --test lib/" }),
    "tsconfig.json": { compilerOptions: { outDir: "lib" } },
  });
  assert.is(json("package.json").scripts["test:policybind"], "policybind test src");
});

test("Nest: the build's own tsconfig takes the bindings, and both of Jest's configurations are wired", () => {
  const jest = { transform: { "^.+\\.(t|j)s$": "ts-jest" } };
  const scripts = { build: "nest build", test: "jest", "test:e2e": "jest --config test/jest-e2e.json" };
  const { json, plan, project, codes } = init({
    ...empty("src/main.ts"),
    ...manifest(scripts, { jest: { ...jest, rootDir: "src" } }),
    "tsconfig.json": { compilerOptions: { outDir: "dist" } },
    "tsconfig.build.json": { extends: "./tsconfig.json", compilerOptions: { rootDir: "./src" }, include: ["src"] },
    "test/jest-e2e.json": jest,
  });
  assert.equal(codes, []);
  assert.is(plan.bindingsFolder, project.path("src/bindings"));
  assert.is(json("package.json").scripts.build, "ts-patch install -s && nest build");
  for (const { transform } of [json("package.json").jest, json("test/jest-e2e.json")])
    assert.is(Object.values(transform)[0], "policybind/jest");
});

const stub = {
  "node_modules/policybind/package.json": { type: "module", exports: { "./*": "./index.js" } },
  "node_modules/policybind/index.js":
    'export default Object.assign((given) => given ? { wrapped: given } : "ours", { configs: { recommended: "ours" } });',
};
const load = async (path: string) => (await import(pathToFileURL(path).href)).default;

const forms = [
  "export default [{ plugins: [1] }, { plugins: [1] }];",
  "const plugins = [1];\nexport default { plugins };",
  "const base = { plugins: [1] };\nexport default [{ ...base }, { ...base, input: 'b' }];",
  "import base from './base.js';\nexport default { ...base };",
  "function make(format) { return { format, plugins: [1, false].filter(Boolean) }; }\nexport default [make('a'), make('b')];",
  "export default ['a', 'b'].map((format) => ({ format, plugins: format ? [1] : undefined }));",
  "export default async function () { if (process.env.A) return { plugins: [1] }; return { plugins: [1] }; }",
];
for (const form of forms) {
  test(`each configuration gets the plugin once, and keeps its own: ${form}`, async () => {
    const files = { "rollup.config.js": form, "base.js": "export default { plugins: [1] };", ...stub };
    const { project, codes } = init({ ...manifest({ build: "rollup -c" }), ...files });
    assert.equal(codes, []);
    const exported = await load(project.path("rollup.config.js"));
    for (const { plugins } of [typeof exported === "function" ? await exported() : exported].flat())
      assert.equal(plugins, ["ours", 1]);
  });
}

test("Next's configuration is wrapped, and ESLint's gains ours last", async () => {
  const { project } = init({
    ...manifest({ build: "next build" }),
    ...stub,
    "next.config.js": "/** @type {object} */\nconst config = { a: 1 };\nexport default config;\n",
    "eslint.config.js": "// typescript-eslint\nexport default [{ projectService: true }];\n",
  });
  assert.equal(await load(project.path("next.config.js")), { wrapped: { a: 1 } });
  assert.equal((await load(project.path("eslint.config.js"))).slice(1), [{ ignores: ["bindings/*/mock.ts"] }, "ours"]);
});

test("an ESLint that does not read TypeScript is left alone", () => {
  const text = "export default [];\n";
  assert.is(init({ "eslint.config.js": text }).project.read("eslint.config.js"), text);
});

test("a workspace's root sets up each package, and adds no script that would join its build or test", () => {
  const member = (name: string) => ({
    [`packages/${name}/package.json`]: manifest({ compile: "tsc" }, { name })["package.json"],
    [`packages/${name}/tsconfig.json`]: { compilerOptions: { outDir: "dist" }, include: ["src"] },
    ...empty(`packages/${name}/src/index.ts`),
  });
  const { json, project } = init({
    ...manifest({ build: "pnpm -r compile" }),
    "pnpm-workspace.yaml": "packages:\n  - 'packages/*' # all\n  - '!packages/old'\ncatalog:\n  a: 1\n",
    ...member("a"),
    ...member("b"),
    ...member("old"),
  });
  for (const name of ["a", "b"]) {
    assert.equal(json(`packages/${name}/tsconfig.json`).compilerOptions.plugins, [entry("production")]);
    const scripts = { compile: "tspc", "test:policybind": "policybind test", check: "policybind check" };
    assert.equal(json(`packages/${name}/package.json`).scripts, scripts);
  }
  assert.not(existsSync(project.path("tsconfig.json")) || existsSync(project.path("packages/old/tsconfig.test.json")));
});

test.run();
