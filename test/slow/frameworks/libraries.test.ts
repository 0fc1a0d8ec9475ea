import { readdirSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withNode } from "../../support/programs.js";
import { fails, succeeds } from "../../support/project.js";
import { installed, recipe } from "./support.js";

const builders = [
  ["tsup", "8.5.1", "dist/index.js", `format: ["esm", "cjs"], `],
  ["tsdown", "0.23.9", "dist/index.mjs", ""],
];

for (const [tool, version, entry, options] of builders) {
  test(`${tool} builds the same declarations and working code after init and migrate`, () => {
    const config = `${tool}.config.ts`;
    const unwired = `export default { entry: ["src/index.ts"], ${options}dts: true };\n`;
    const project = installed(
      {
        "package.json": {
          name: "lib",
          version: "1.0.0",
          type: "module",
          exports: `./${entry}`,
          files: ["dist"],
          scripts: { build: tool },
        },
        "tsconfig.json": {
          compilerOptions: { target: "es2022", module: "nodenext", strict: true, skipLibCheck: true },
          include: ["src"],
        },
        "src/index.ts": `import { existsSync } from "node:fs";\nexport function has(path: string): boolean {\n  return existsSync(path);\n}\n`,
        [config]: unwired,
      },
      `${tool}@${version}`,
      "typescript@5.9",
    );
    const run = (command: string, ...args: string[]) => project.run(`node_modules/.bin/${command}`, args, withNode(24));
    const declarations = () =>
      readdirSync(project.path("dist")).map((name) => [name, /\.d\./.test(name) && project.read(`dist/${name}`)]);
    const works = () => succeeds(project.node("-e", `import("./${entry}").then(({ has }) => console.log(has("src")))`));

    succeeds(run(tool));
    const before = declarations();
    succeeds(run("policybind", "init"));
    succeeds(run("policybind", "migrate", "src", "--write"));
    assert.match(project.read("src/index.ts"), "policy<");
    for (const text of [project.read(config), recipe("tsup and tsdown")[config]]) {
      project.write({ [config]: text });
      succeeds(run(tool));
      assert.equal(declarations(), before);
      assert.is(works(), "true\n");
      succeeds(run("policybind", "check", "--built"));
    }

    project.write({ [config]: unwired });
    succeeds(run(tool));
    assert.match(fails(run("policybind", "check", "--built")), "PB5131");
  });
}

test.run();
