import { readFileSync } from "node:fs";
import { build, context } from "esbuild";
import policybind from "policybind/esbuild";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project, succeeds, tsconfig } from "../support/project.js";

const app = (entry = {}) =>
  new Project({ "package.json": { type: "module" }, "tsconfig.json": tsconfig(entry) })
    .copy("test/slow/hosts/fixtures/app")
    .link();

const options = (project: Project, plugin = policybind()) => ({
  absWorkingDir: project.folder,
  entryPoints: ["src/main.ts"],
  outfile: "main.mjs",
  bundle: true,
  logLevel: "silent" as const,
  plugins: [plugin],
});

const errorsOf = (building: Promise<unknown>) =>
  building.then(
    () => assert.unreachable("It should have failed."),
    ({ errors }) => errors,
  );

test("a rebuild sees a new forwarder, and a binding that was missing", async () => {
  const project = app({ binding: "spare" });
  const builder = await context(options(project));
  try {
    assert.match((await errorsOf(builder.rebuild()))[0].text, /^PB1007: .*'spare'/);
    project.write({
      "bindings/meter/spare.ts": project.read("bindings/meter/normal.ts"),
      "bindings/backup/spare.ts": project.read("bindings/backup/normal.ts"),
    });
    await builder.rebuild();
    assert.match(succeeds(project.node("main.mjs")), '"gauge":10');
    project.write({ "bindings/meter/spare.ts": project.read("bindings/meter/normal.ts").replace("max", "min") });
    await builder.rebuild();
    assert.match(succeeds(project.node("main.mjs")), '"gauge":4');
  } finally {
    await builder.dispose();
  }
});

test("a broken configuration is reported once, at its place", async () => {
  const errors = await errorsOf(build(options(app({ mode: "tset" }))));
  assert.equal(
    errors.map(({ text, location, notes }) => [text, location.file, location.lineText.trim(), notes[0].text]),
    [['PB1004: Unknown mode "tset".', "tsconfig.json", '"mode": "tset"', "Fix: Did you mean 'test'?"]],
  );
});

test("a misspelt option does not select the default project", async () => {
  const plugin = policybind({ tsconfig: "tsconfig.test.json" } as never);
  assert.match((await errorsOf(build(options(app(), plugin))))[0].text, "policybind takes { project:");
});

test("a JavaScript binding's state can be assigned", async () => {
  const project = app({ select: { meter: "script" } }).write({
    "bindings/meter/script.js": `export let readings = 20;\nexport const pick = () => 0, open = () => "js", label = () => "";`,
  });
  await build(options(project));
  assert.match(succeeds(project.node("main.mjs")), "0 from js, reading 21");
  assert.match(succeeds(project.node("--import", "policybind/register", "src/main.ts")), "0 from js, reading 21");
});

test("code that needs binding and never reaches the plugin fails the build", async () => {
  const project = app();
  const load = ({ path }) => ({ contents: readFileSync(path), loader: "ts" });
  const greedy = { name: "greedy", setup: (builder) => builder.onLoad({ filter: /measure\.ts$/ }, load) };
  const [stolen] = await errorsOf(build({ ...options(project), plugins: [greedy, policybind()] }));
  assert.match(`${stolen.location.file} ${stolen.text}`, /^src.measure\.ts PB4203: .*another plugin/);

  const stdin = { contents: project.read("src/measure.ts"), resolveDir: project.path("src"), loader: "ts" as const };
  assert.match((await errorsOf(build({ ...options(project), entryPoints: [], stdin })))[0].text, /^PB4203: .*stdin/);
});

test("a sealed configuration is refused, and so is old output in the place of a source", async () => {
  assert.match((await errorsOf(build(options(app({ mode: "test", sealed: true })))))[0].text, /^PB4206: .*esbuild/);
  const project = app().write({ "src/measure.js": "export {};" });
  assert.match((await errorsOf(build(options(project))))[0].text, /^PB4204: .*'measure\.ts'/);
});

test("a folder's name is no query", async () => {
  const project = new Project({ "package.json": { type: "module" }, "a&url=1 #b/tsconfig.json": tsconfig() });
  project.copy("test/slow/hosts/fixtures/app", "a&url=1 #b").link();
  await build({ ...options(project), absWorkingDir: project.path("a&url=1 #b"), sourcemap: true });
  assert.match(succeeds(project.node("--enable-source-maps", "a&url=1 #b/main.mjs")), /"gauge":10[^]*measure\.ts:22:9/);
});

test.run();
