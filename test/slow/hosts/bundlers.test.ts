import { test } from "uvu";
import * as assert from "uvu/assert";
import { fails, succeeds } from "../../support/project.js";
import { appIn, edit, installed, production, resultsIn, resultsOf } from "./support/app.js";
import {
  build,
  byRecipe,
  configure,
  esbuild,
  node,
  rolldown,
  rollup,
  tool,
  tspc,
  vite,
  webpack,
} from "./support/hosts.js";
import { everyScenario, sameResults, staysFresh } from "./support/scenarios.js";
import { followsEdits, whileRunning } from "./support/watching.js";

const tools = installed(
  ...["vite@8.4.4", "rolldown@1.5.1", "esbuild@0.28.2", "typescript@6.0.3", "ts-patch@3.3.0", "@types/node@20.19.43"],
  ...[
    "rollup@4.71.1",
    "@rollup/plugin-node-resolve@16.1.0",
    "@rollup/plugin-typescript@12.3.1",
    "@rollup/plugin-commonjs@29.1.2",
    "tslib@2.9.1",
  ],
  ...["webpack@5.114.1", "webpack-cli@6.0.1", "ts-loader@9.6.2"],
);

for (const host of [vite, rollup, rolldown, esbuild, webpack]) {
  for (const scenario of everyScenario) scenario(test, tools, host);
}
sameResults(test, tools, tspc);
sameResults(test, tools, build);

const withTypeScript = (order: "before" | "after") =>
  byRecipe(
    "Rollup",
    ["rollup", "-c"],
    "dist/main.js",
    (text) =>
      `import typescript from "@rollup/plugin-typescript";\n` +
      text.replace(
        order === "before" ? /(?=policybind\()/ : /(?=nodeResolve\()/,
        "typescript({ noEmitOnError: true }), ",
      ),
    `Rollup with its TypeScript plugin ${order}`,
  );
const withTsLoader = byRecipe(
  "webpack",
  ["webpack", "--no-optimization-minimize"],
  "dist/main.cjs",
  (text) =>
    text.replace(
      "plugins:",
      `module: { rules: [{ test: /\\.ts$/, loader: "ts-loader", options: { compilerOptions: { sourceMap: true } } }] }, plugins:`,
    ),
  "webpack with ts-loader",
);

const viteWithTypeScript = byRecipe(
  "Vite",
  ["vite", "build", "--ssr", "src/main.ts", "--sourcemap"],
  "dist/main.js",
  (text) => `import typescript from "@rollup/plugin-typescript";\n${text.replace("policybind(", "typescript(), $&")}`,
  "Vite with Rollup's TypeScript plugin",
);

for (const host of [withTypeScript("before"), withTypeScript("after"), viteWithTypeScript, withTsLoader])
  sameResults(test, tools, host);
staysFresh(test, tools, withTsLoader);

for (const host of [withTypeScript("after"), withTsLoader]) {
  test(`${host.name}: a type error in a template is still reported`, () => {
    const app = appIn(tools);
    edit(app, "src/measure.ts", "T.pick(2, 3)", 'T.pick("2", 3)');
    assert.match(fails(host.run(app, "tsconfig.json")), "TS2345");
  });
}

const esbuildWatch = (text: string) =>
  text
    .replace("{ build }", "{ context }")
    .replace("await build(", "await (await context(")
    .replace(/\}\);\n$/, "})).watch();");
const watchers: [string, string[], string, ((text: string) => string)?][] = [
  ["Vite", ["vite", "build", "--ssr", "src/main.ts", "--watch"], "dist/main.js"],
  ["Rollup", ["rollup", "-c", "--watch"], "dist/main.js"],
  ["Rolldown", ["rolldown", "-c", "--watch"], "dist/main.js"],
  ["esbuild", ["node", "build.mjs"], "dist/main.js", esbuildWatch],
  ["webpack", ["webpack", "--watch"], "dist/main.cjs"],
];
for (const [heading, command, bundle, adapt] of watchers) {
  test(`${heading}: watching follows each edit, and recovers from an error`, async () => {
    const app = appIn(tools);
    configure(app, heading, "tsconfig.json", adapt);
    await whileRunning(app, command, (output) =>
      followsEdits(app, () => resultsIn(node(app, [bundle]).output), output),
    );
  });
}

test("Rollup: a cache that is handed from build to build does not go stale", () => {
  const app = appIn(tools, {
    "twice.mjs": `
      import { readFileSync, writeFileSync } from "node:fs";
      import { rollup } from "rollup";
      import config from "./rollup.config.mjs";
      const { cache } = await rollup(config);
      const normal = "bindings/meter/normal.ts";
      writeFileSync(normal, readFileSync(normal, "utf8").replace("Math.max", "Math.min"));
      await (await rollup({ ...config, cache })).write(config.output);`,
  });
  configure(app, "Rollup", "tsconfig.json");
  succeeds(node(app, ["twice.mjs"]));
  assert.is(resultsOf(node(app, ["dist/main.js"])).gauge, 4);
});

test("every plugin works when required, and its types fit the host's in both formats", () => {
  const app = appIn(tools, {
    "all.cjs": `
      const [vite, rollup, rolldown, esbuild] = ["vite", "rollup", "rolldown", "esbuild"].map((name) => require("policybind/" + name));
      const input = "src/main.ts";
      (async () => {
        await require("vite").build({ plugins: [vite()], build: { ssr: input, outDir: "vite" } });
        await (await require("rollup").rollup({ input, plugins: [rollup.default()] })).write({ dir: "rollup" });
        await require("rolldown").build({ input, plugins: [rolldown()], output: { dir: "rolldown" } });
        await require("esbuild").build({ entryPoints: [input], bundle: true, outdir: "esbuild", plugins: [esbuild()] });
      })();`,
  });
  succeeds(node(app, ["all.cjs"]));
  for (const folder of ["vite", "rollup", "rolldown", "esbuild"]) {
    assert.equal(resultsOf(node(app, [`${folder}/main.js`])), production, folder);
  }

  const configs = Object.entries({
    vite: "UserConfig",
    rollup: "RollupOptions",
    rolldown: "InputOptions",
    esbuild: "BuildOptions",
    webpack: "Configuration",
  })
    .map(
      ([host, type]) =>
        `import ${host} from "policybind/${host}";\nimport type { ${type} } from "${host}";\nexport const ${host}Config: ${type} = { plugins: [${host}({ project: "a.json" })] };`,
    )
    .join("\n");
  app.write({ "configs.mts": configs, "configs.cts": configs });
  succeeds(
    tool(app, "tsc", [
      "--ignoreConfig",
      "--noEmit",
      "--skipLibCheck",
      "--module",
      "nodenext",
      "configs.mts",
      "configs.cts",
    ]),
  );
});

test("Vite: --mode test does not select the mocks", () => {
  assert.equal(
    resultsOf(
      byRecipe("Vite", ["vite", "build", "--ssr", "src/main.ts", "--mode", "test"]).run(appIn(tools), "tsconfig.json"),
    ),
    production,
  );
});

const extensionless = {
  "src/plain.ts": `export * from "./levels";`,
  "src/levels/index.ts": "export enum Level { Low, High }",
  // With no relative import to go by, the import that is added ends in .js.
  "src/aliased.ts": `import { policy } from "policybind";\nimport type { Meter } from "@/meter/policy";\nexport const probe = policy<Meter>().open();`,
  "src/main.ts": `import { results } from "./results";\nimport { probe } from "./aliased";\nconsole.log("RESULTS " + JSON.stringify({ ...results(), probe }));`,
};
for (const host of [vite, rollup, rolldown, esbuild, webpack]) {
  test(`${host.name}: imports without an extension, and a policy reached through paths`, () => {
    const app = appIn(tools, extensionless);
    edit(app, "tsconfig.json", '"module": "nodenext"', '"module": "preserve", "paths": { "@/*": ["./bindings/*"] }');
    assert.equal(resultsOf(host.run(app, "tsconfig.json")), { ...production, probe: "real probe" });
  });
}

test.run();
