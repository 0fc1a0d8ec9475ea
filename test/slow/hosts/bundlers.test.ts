import { test } from "uvu";
import * as assert from "uvu/assert";
import { fails, succeeds } from "../../support/project.js";
import { typedFiles, typeEdits } from "../../support/typed-emit.js";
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
import { eventually, followsEdits, settle, whileRunning } from "./support/watching.js";

const tools = installed(
  ...["vite@8.4.4", "rolldown@1.5.1", "esbuild@0.28.2", "typescript@6.0.3", "ts-patch@3.3.0", "@types/node@20.19.43"],
  ...[
    "rollup@4.71.1",
    "@rollup/plugin-node-resolve@16.1.0",
    "@rollup/plugin-typescript@12.3.1",
    "@rollup/plugin-commonjs@29.1.2",
    "tslib@2.9.1",
  ],
  ...["webpack@5.114.1", "webpack-cli@6.0.1", "ts-loader@9.6.2", "esbuild-loader@4.5.0", "rollup-plugin-esbuild@6.2.1"],
  ...["vue@3.5.48", "@vitejs/plugin-vue@6.1.2"],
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

const loaderWatch = ["node", "--watch", "--import", "policybind/register", "src/main.ts"];
for (const [heading, command, bundle] of [watchers[1], watchers[4], ["The loader", loaderWatch]] as typeof watchers) {
  test(`${heading}: watching follows the types that decorator metadata and ambient enums come from`, async () => {
    const app = appIn(tools, typedFiles);
    if (bundle) configure(app, heading, "tsconfig.json");
    await whileRunning(app, command, async (output) => {
      for (const [files, printed] of typeEdits) {
        await settle(output);
        app.write(files);
        await eventually(() => (bundle ? node(app, [bundle]).output : output()).includes(printed), true, output);
      }
    });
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

const withJsx = {
  "src/main.ts": `import "./bound.js"; import "./unbound.js";`,
  "src/unbound.tsx": `const h = (tag: string): string => tag; console.log(<plain />); export {};`,
  "src/bound.tsx": `import { policy } from "policybind"; import type { Meter } from "../bindings/meter/policy.js";
    const h = (tag: string): string => tag; console.log(<bound />, policy<Meter>().pick(1, 2));`,
  "spy.cjs": `module.exports = (code) => (console.error("GIVEN " + JSON.stringify(code)), code);`,
};
const withOwnStep: [string, string[], string, (text: string) => string][] = [
  [
    "webpack",
    ["webpack"],
    "dist/main.cjs",
    (text) =>
      text.replace(
        "plugins:",
        `module: { rules: [{ test: /\\.tsx?$/, use: [{ loader: "esbuild-loader", options: { jsxFactory: "h" } }, "./spy.cjs"] }] }, $&`,
      ),
  ],
  [
    "Rollup",
    ["rollup", "-c"],
    "dist/main.js",
    (text) =>
      `import esbuild from "rollup-plugin-esbuild"; import spy from "./spy.cjs";\n` +
      text.replace(
        "nodeResolve()",
        `{ name: "spy", transform: (code) => void spy(code) }, esbuild({ jsxFactory: "h" }), $&`,
      ),
  ],
];
for (const [heading, [command, ...args], bundle, adapt] of withOwnStep) {
  test(`${heading}: the host's own step gets unbound files as they are, and bound ones with their types and JSX`, () => {
    const app = appIn(tools, withJsx);
    configure(app, heading, "tsconfig.json", adapt);
    const built = tool(app, command, args);
    succeeds(built);
    assert.match(built.output, `GIVEN ${JSON.stringify(withJsx["src/unbound.tsx"])}`);
    assert.match(built.output, /GIVEN .*\(tag: string\).*<bound \/>, Math\.max/);
    assert.is(succeeds(node(app, [bundle])), "bound 2\nplain\n");
  });
}

test("the webpack loader works alone, with options that are JSON", () => {
  const app = appIn(tools);
  const loader = app.path("node_modules/policybind/dist/cjs/src/hosts/bundlers/webpack-loader.js");
  const use = [
    { loader: "esbuild-loader", options: { target: "es2022" } },
    { loader, options: { project: app.path("tsconfig.json") } },
  ];
  const rest = `resolve: { extensionAlias: { ".js": [".ts", ".js"] } }, module: { rules: [{ test: /\\.ts$/, use: ${JSON.stringify(use)} }] }`;
  const host = byRecipe("webpack", ["webpack"], "dist/main.cjs", (text) => text.replace(/plugins: .*\]/, () => rest));
  assert.equal(resultsOf(host.run(app, "tsconfig.json")), production);
});

for (const host of [vite, rollup, webpack]) {
  test(`${host.name}: a sealed configuration is refused`, () => {
    const app = appIn(tools);
    edit(app, "tsconfig.test.json", '"mode": "test"', '"mode": "test", "sealed": true');
    assert.match(fails(host.run(app, "tsconfig.test.json")), /tsconfig\.test\.json:\d+:\d+ - error PB4206/);
  });
}

for (const host of [rollup, webpack]) {
  test(`${host.name}: a folder's name is no query`, () => {
    const app = appIn(tools, { "src/main.ts": `import "../a&url=1/src/main.js";` }).copy(
      "test/slow/hosts/fixtures/app",
      "a&url=1",
    );
    edit(app, "tsconfig.json", '"include": [', '"include": ["a&url=1/bindings", ');
    assert.equal(resultsOf(host.run(app, "tsconfig.json")), production);
  });
}

test("Vite: a Vue component's <script src> is bound, and an alias of Vite's alone loses no binding", () => {
  const app = appIn(tools, {
    "src/now.ts": `import { policy } from "policybind"; import type { Clock } from "policybind/clock";
      export function now<T extends Clock>(): number { return policy<T>().now(); }`,
    "src/script.ts": `import { fakeClock } from "policybind/clock/mock"; import { now } from "./now.js";
      const clock = fakeClock({ now: 5 }); export default { at: now<typeof clock>() };`,
    "src/Component.vue": `<script lang="ts" src="./script.ts"></script><template><p /></template>`,
    "src/main.ts": `import Component from "./Component.vue"; console.log(Component.at);`,
  });
  const adapt = (text: string) =>
    `import vue from "@vitejs/plugin-vue";\n${text.replace("plugins: [", `resolve: { alias: { "~": "/src" } }, $& vue(), `)}`;
  const host = byRecipe("Vite", ["vite", "build", "--ssr", "src/main.ts"], "dist/main.js", adapt);
  assert.is(succeeds(host.run(app, "tsconfig.test.json")), "5\n");
  edit(app, "src/script.ts", "./now.js", "~/now.js");
  const { status, output } = host.run(app, "tsconfig.test.json");
  assert.match(output, status === 0 ? /^5\n/ : /PB\d{4}/);
});

test.run();
