import { test } from "uvu";
import * as assert from "uvu/assert";
import { planSetup } from "../../src/setup/index.js";
import { writeChanges } from "../../src/setup/write.js";
import { empty, init } from "./support.js";

const withScripts = (scripts: object, files: object = {}, manifest: object = {}) =>
  init({
    ...empty("src/main.ts", "scripts/release.ts"),
    "test/a.test.ts": 'import "../src/main.js";\n',
    "tsconfig.json": { compilerOptions: { outDir: "dist", rootDir: "src" }, include: ["src"] },
    "package.json": { type: "module", scripts, devDependencies: { typescript: "~5.9.3" }, ...manifest },
    ...files,
  });

/** `[old|new]` marks what changes, and `@` stands for the loader. */
const commands = [
  "[tsc|tspc] -p . && echo tsc && rimraf tsc # tsc",
  "cross-env A=1 npx --no-install [tsc|tspc] -b > log 2>&1",
  "(cd src && [tsc|tspc] -p ..); tsc --noEmit",
  "pnpm exec [tsc|tspc] --emitDeclarationOnly",
  "./node_modules/.bin/[tsc|tspc]",
  "node node_modules/[typescript/bin/tsc|ts-patch/bin/tspc.js]",
  `concurrently -k "[tsc|tspc] -w" 'tsx watch [|--import @ ]src/main.ts'`,
  "sh -c 'rm -rf dist && [tsc|tspc]'",
  "tsc -b --clean && tsc --version",
  "node [|--import @ ]src/main.ts --import x",
  "node --env-file .env -r ts-node/register [|--import @ ]src/main",
  "dotenv -e .env -- ts-node -P tsconfig.json [|--require @ ]src/main.ts",
  "doppler run -- tsx [|--import @ ]./src/main.ts",
  'nodemon --exec "ts-node [|--require @ ]src/main.ts"',
  "c8 --reporter lcov node --import tsx [|--import @ ]--test test/*.ts",
  "mocha -r ts-node/register [|--require @ ]'test/**/*.ts'",
  "uvu -r tsm [|-r @ ]test",
  "bun run [|--preload policybind/bun ]src/main.ts",
  "deno run -A [|--import ./register-policybind.mjs ]src/main.ts",
  "[|policybind ]esbuild src/main.ts --bundle --outdir=dist",
  "[|ts-patch install -s && ]NODE_ENV=dev nest start --watch",
  'tsup src [|"!src/bindings/**" ]--dts',
  "tsx scripts/release.ts",
  "node dist/main.js && node --test dist/*.test.js",
  "eslint src/main.ts && prettier --check src/main.ts",
];

test("each command that builds or runs the program is wired, and no other", () => {
  const side = (which: string) =>
    Object.fromEntries(
      commands.map((text, index) => [
        `s${index}`,
        text.replace(/\[([^|\]]*)\|([^\]]*)\]/g, which).replace(/@(?= )/g, "policybind/register"),
      ]),
    );
  const { json, codes } = withScripts(side("$1"));
  assert.equal(json("package.json").scripts, { ...side("$2"), check: "policybind check" });
  assert.equal(codes, []);
});

test("shell files, build scripts and nodemon's file are followed", () => {
  const shell = (tsc: string) =>
    `#!/bin/sh\n# tsc\ncat <<END\ntsc\nEND\nif [ -d src ]; then\n  ${tsc} \\\n -p .\nfi\nOUT=$(${tsc})\n. "$(dirname "$0")/build.sh"\n`;
  const module = (tsc: string) =>
    `execSync("rm -rf dist && ${tsc}");\nspawnSync("npx", ["${tsc}", "-b"]);\nlog("tsc");\n`;
  const { project, json } = withScripts(
    { build: "./scripts/build.sh", make: "node scripts/make.mjs", dev: "nodemon", loop: "npm run loop -- -x" },
    {
      "scripts/build.sh": shell("tsc"),
      "scripts/make.mjs": module("tsc"),
      "nodemon.json": { exec: "tsx src/main.ts" },
    },
  );
  assert.is(project.read("scripts/build.sh"), shell("tspc"));
  assert.is(project.read("scripts/make.mjs"), module("tspc"));
  assert.is(json("nodemon.json").exec, "tsx --import policybind/register src/main.ts");
});

const mochaFiles = [
  [".mocharc.json", '{ "require": "tsx" }', '{ "require": ["tsx", "policybind/register"] }'],
  [".mocharc.yml", "require: tsx # ts\n", "require: [tsx, policybind/register] # ts\n"],
  [".mocharc.yaml", "require:\n  - tsx\nbail: true\n", "require:\n  - tsx\n  - policybind/register\nbail: true\n"],
  [
    ".mocharc.cjs",
    "module.exports = { require: 'tsx' };",
    "module.exports = { require: ['tsx', 'policybind/register'] };",
  ],
];
for (const [name, before, after] of mochaFiles) {
  test(`Mocha loads ours after its own modules: ${name}`, () => {
    const { project, json } = withScripts({ test: "mocha" }, { [name]: before });
    assert.is(project.read(name), after);
    assert.is(json("package.json").scripts.test, "mocha");
  });
}

test("bun test preloads the plugin, before what it preloaded", () => {
  const bunfig = 'preload = ["./a.ts"]\n\n[test]\npreload = "./b.ts"\n\n[install]\nexact = true\n';
  const { project } = withScripts({ test: "bun test" }, { "bunfig.toml": bunfig });
  assert.is(project.read("bunfig.toml"), bunfig.replace('"./b.ts"', '["policybind/bun", "./b.ts"]'));
});

test("what cannot be wired is named, and migrate puts a check after each such build", () => {
  const scripts = {
    build: "npm run build:js",
    "build:js": "unbuild",
    pack: "swc src -d out",
    exe: "bun build src/main.ts --outfile bin/main.js",
    watch: "swc src -d out --watch",
    start: "vite-node src/main.ts",
  };
  const { project, json, plan } = withScripts(scripts);
  assert.is(json("package.json").scripts.pack, scripts.pack);
  assert.is(plan.diagnostics.length, 5);

  const migrate = () => planSetup(project.folder, { migrating: { policies: ["fs"] } });
  const { changes, unbound } = migrate();
  writeChanges(changes);
  assert.equal(
    unbound.map(({ script, effect, isGuarded }) => `${script} ${effect} ${isGuarded}`),
    ["build:js ships true", "pack ships true", "exe ships true", "watch ships false", "start runs false"],
  );
  const { build, pack } = json("package.json").scripts;
  assert.is(build, "npm run build:js && policybind check --built");
  assert.is(pack, "swc src -d out && policybind check --built --partial out");
  assert.equal(migrate().changes, []);
});

test("a build that goes through nothing known is not trusted", () => {
  const { plan } = withScripts({ build: "rimraf dist && make all" });
  assert.match(
    plan.unbound[0].diagnostic.message,
    "Script 'build' will not bind policies: make does not run policybind",
  );
});

test("TypeScript before 5.9 is told to upgrade", () => {
  const on = (typescript: string) => withScripts({ build: "tsc" }, {}, { devDependencies: { typescript } });
  const [five, four] = [on("5.3.3"), on("4.9.5")];
  assert.is(five.json("package.json").scripts.build, "tspc");
  assert.match(five.plan.notes.join(), "upgrade to 5.9");
  assert.match(four.plan.diagnostics[0].fix, "Upgrade to TypeScript 5.9");
  assert.not.ok(four.json("package.json").scripts["build:policybind"]);
});

test("migrate keeps existing tests on the real APIs, and existing policies on their mocks", () => {
  const settingsAfter = (files: object) => {
    const { project, configuration } = withScripts({}, files);
    writeChanges(planSetup(project.folder, { migrating: { policies: ["fs"] } }).changes);
    const { binding, select } = configuration("tsconfig.test.json").settings;
    return [binding, ...select];
  };
  assert.equal(settingsAfter({}), ["normal"]);
  assert.equal(settingsAfter({ "src/main.ts": 'import { policy } from "policybind";' }), ["mock", ["fs", ["normal"]]]);
});

test.run();
