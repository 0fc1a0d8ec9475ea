import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { empty, init } from "./support.js";

const withTools = (manifest: object, files: object = {}) =>
  init({
    ...empty("src/index.ts"),
    "tsconfig.json": { compilerOptions: { outDir: "lib", rootDir: "." }, include: ["src"] },
    "package.json": { type: "module", ...manifest },
    ...files,
  });

test("a project with no scripts gets the three commands", () => {
  const placeholder = 'echo "Error: no test specified" && exit 1';
  assert.equal(withTools({ scripts: { test: placeholder } }).json("package.json").scripts, {
    test: "policybind test",
    build: "policybind build src/index.ts --outdir lib",
    check: "policybind check",
  });
});

test("TypeScript 6: scripts that emit with tsc use tspc", () => {
  const scripts = { build: "rimraf tsc && tsc -b", dev: "NODE_ENV=dev tsc -w", types: "tsc --noEmit", x: "tsc-alias" };
  const { json, codes } = withTools({ scripts, devDependencies: { typescript: "~6.0.3" } });
  assert.equal(codes, []);
  assert.equal(json("package.json").scripts, {
    ...scripts,
    build: "rimraf tsc && tspc -b",
    dev: "NODE_ENV=dev tspc -w",
    test: "policybind test",
    check: "policybind check",
  });
  assert.ok(json("package.json").devDependencies["ts-patch"]);
});

for (const [range, installed] of [
  ["^7.1.2", "7.1.2"],
  ["latest", "7.1.2"],
  ["^7.1.2", "6.0.3"],
]) {
  test(`TypeScript 7 is not patched: ${range}, with ${installed} installed`, () => {
    const { json, plan, codes } = withTools(
      { scripts: { build: "tsc" }, devDependencies: { typescript: range } },
      { "node_modules/typescript/package.json": { version: installed } },
    );
    const { scripts, devDependencies } = json("package.json");
    assert.equal(devDependencies, { typescript: range });
    assert.is(scripts.build, "tsc");
    assert.is(scripts["build:policybind"], "policybind build src/index.ts --outdir lib");
    assert.equal(codes, ["PB5204"]);
    assert.match(plan.diagnostics[0].message, "TypeScript 7.1 cannot be patched");
  });
}

test("a test script that cannot be wired stays, beside one that binds", () => {
  const { json, codes } = withTools({ scripts: { test: "tap" } }, empty("my tests/a.test.ts"));
  assert.is(json("package.json").scripts.test, "tap");
  assert.is(json("package.json").scripts["test:policybind"], 'policybind test "my tests"');
  assert.equal(codes, ["PB5204"]);
});

test("another tsconfig is named in the scripts", () => {
  const { json } = init({ ...empty("src/main.ts"), "tsconfig.build.json": {} }, "tsconfig.build.json");
  assert.is(json("package.json").scripts.check, "policybind check -p tsconfig.build.json -p tsconfig.test.json");
  assert.is(json("tsconfig.test.json").extends, "./tsconfig.build.json");
});

test("Vitest with no configuration gets one", () => {
  const { project, json } = withTools({ devDependencies: { vitest: "*" } });
  assert.match(project.read("vitest.config.mts"), "defineConfig({ plugins: [policybind()] })");
  assert.is(json("package.json").scripts.test, "vitest run");
});

test("Vitest's new configuration is no part of the program", () => {
  const { filesOf } = withTools({ devDependencies: { vitest: "*" } }, { "tsconfig.json": {} });
  assert.equal(filesOf("tsconfig.json"), ["src/index.ts"]);
});

test("Vite's configuration, shared with Vitest, is edited in its own style", () => {
  const { project, json } = withTools(
    { scripts: { build: "vite build", test: "vitest" } },
    {
      "vite.config.ts":
        "import react from 'react' // ui\n\nexport default defineConfig(() => ({\n  plugins: [react()],\n}))\n",
    },
  );
  assert.is(
    project.read("vite.config.ts"),
    "import policybind from 'policybind/vite'\nimport react from 'react' // ui\n\nexport default defineConfig(() => ({\n" +
      "  plugins: [policybind(), react()],\n}))\n",
  );
  assert.equal(Object.keys(json("package.json").scripts), ["build", "test", "check"]);
});

test("Vite and Vitest are told of a tsconfig with another name", () => {
  const manifest = { scripts: { build: "vite build", test: "vitest" } };
  const { project } = init({ "package.json": manifest, "tsconfig.app.json": {} }, "tsconfig.app.json");
  assert.match(
    project.read("vite.config.mts"),
    'project: process.env.VITEST ? "tsconfig.test.json" : "tsconfig.app.json"',
  );
});

test("a CommonJS configuration requires the plugin, after its directive", () => {
  const { project } = withTools({}, { "webpack.config.cjs": '"use strict";\nmodule.exports = {};\n' });
  assert.is(
    project.read("webpack.config.cjs"),
    '"use strict";\nconst policybind = require("policybind/webpack").default;\n' +
      "module.exports = { plugins: [policybind()] };\n",
  );
});

for (const config of ["preset()", "{ ...a, ...b }", "{ plugins: [], ...base }"]) {
  test(`a configuration that could lose plugins is left to the user: ${config}`, () => {
    const text = `export default ${config};\n`;
    const { project, codes } = withTools({ scripts: { test: "vitest" } }, { "vitest.config.ts": text });
    assert.is(project.read("vitest.config.ts"), text);
    assert.equal(codes.sort(), ["PB5203", "PB5204"]);
  });
}

const jestEntry = ["\\.[cm]?tsx?$", "policybind/jest"];
const jestSettings = {
  transform: Object.fromEntries([jestEntry, ["\\.jsx?$", "babel-jest"]]),
  resolver: "policybind/jest",
  setupFiles: ["policybind/seal"],
};

test("Jest in package.json: ours comes before the transformer that is there", () => {
  const { json } = withTools({ scripts: { test: "jest" }, jest: { transform: { "\\.ts$": "ts-jest" } } });
  assert.equal(Object.entries(json("package.json").jest.transform), [jestEntry, ["\\.ts$", "ts-jest"]]);
});

test("Jest with no configuration gets one at the end of package.json", () => {
  const manifest = withTools({ scripts: { test: "jest" } }).json("package.json");
  assert.equal(Object.entries(manifest).at(-1), ["jest", jestSettings]);
});

test("Jest in a module", async () => {
  const text = "const config = {\n  verbose: true,\n};\nexport default config;\n";
  const { project } = withTools({ devDependencies: { jest: "*" } }, { "jest.config.mjs": text });
  const { default: config } = await import(pathToFileURL(project.path("jest.config.mjs")).href);
  assert.equal(config, { verbose: true, ...jestSettings });
});

test.run();
