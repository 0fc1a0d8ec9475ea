// docs/ship-a-library.md, from a packed install, with each tool that writes declarations.
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { snapshot, testConfigs } from "../../migrate/support.js";
import { docFiles } from "../../support/docs.js";
import { install, tarball } from "../../support/install.js";
import { Project, root, succeeds, tsconfig } from "../../support/project.js";

const {
  "src/has.ts": template,
  "expected/index.ts": expected,
  "test/index.test.ts": newTest,
  ...files
} = docFiles("docs/ship-a-library.md");

const library = new Project({
  "package.json": { name: "library", version: "1.0.0", type: "module" },
  "tsconfig.json": tsconfig(
    {},
    { declaration: true, isolatedDeclarations: true, outDir: "dist" },
    { exclude: ["bindings/*/mock.ts"] },
  ),
  "tsconfig.test.json": testConfigs["tsconfig.test.json"],
  ...files,
  "src/has.ts": "export {};",
});
const builds = { tspc: "dist/src", tsup: "dist", tsdown: "dist" };

function build(tool: string) {
  rmSync(library.path("dist"), { recursive: true, force: true });
  succeeds(library.run("npx", [tool]));
  return snapshot(library.path("dist"));
}

const withoutCode = (output: Record<string, string>) =>
  Object.entries(output).map(([name, text]) => [name, /\.d\.m?ts$/.test(name) ? text : /policybind/.test(text)]);

test.before(() => {
  install(
    library,
    tarball(),
    "tsup@8.5.1",
    "tsdown@0.21.10",
    "typescript@5.9.3",
    "ts-patch@3.3.0",
    "@types/node@20.19.43",
  );
});

test("a migration leaves each tool's files and declarations as they were, and a test hands in a fake", () => {
  const outputs = () => Object.keys(builds).map((tool) => withoutCode(build(tool)));
  const before = outputs();
  succeeds(library.run("npx", ["policybind", "migrate", "src", "--write"]));
  assert.fixture(library.read("src/index.ts"), expected);
  assert.equal(outputs(), before);
  library.write({ "test/index.test.ts": newTest });
  succeeds(library.run("npx", ["tsc", "-p", "tsconfig.test.json", "--noEmit"]));
  assert.match(succeeds(library.run("npx", ["policybind", "test"])), /pass 1\b/);
});

for (const [tool, folder] of Object.entries(builds)) {
  test(`${tool}: a consumer without policybind compiles against a published template, and runs it`, () => {
    library.write({ "src/has.ts": template });
    build(tool);
    const consumer = new Project({
      "package.json": { type: "module" },
      "tsconfig.json": tsconfig({}, { plugins: [], skipLibCheck: false }),
      "src/main.ts": `import { has } from "../${folder}/has.${tool === "tsdown" ? "mjs" : "js"}";\nconsole.log(has("."));`,
    }).link();
    rmSync(consumer.path("node_modules/policybind"));
    cpSync(library.path("dist"), consumer.path("dist"), { recursive: true });
    succeeds(consumer.node(join(root, "node_modules/typescript/bin/tsc"), "--noEmit"));
    consumer.write({ "src/main.js": consumer.read("src/main.ts") });
    assert.is(succeeds(consumer.node("src/main.js")), "true\n");
  });
}

test.run();
