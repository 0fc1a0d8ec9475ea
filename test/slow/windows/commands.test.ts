import { test } from "uvu";
import * as assert from "uvu/assert";
import { docFiles } from "../../support/docs.js";
import { install, tarball } from "../../support/install.js";
import { fails, Project, succeeds } from "../../support/project.js";
import { cmd, startWindows, stopWindows } from "./wine.js";

const project = new Project({ "package.json": { name: "app", private: true, type: "module" } });
install(project, "--ignore-scripts", "--os=win32", "--cpu=x64", tarball(), "@types/node@20", "ts-patch@3.3");
const policybind = (line: string) =>
  cmd(project, `node node_modules\\policybind\\dist\\esm\\src\\cli\\main.js ${line}`);
const readme = Object.entries(docFiles("README.md")).filter(([path]) => /^(?:src|test)\/config\./.test(path));

test.before(startWindows);
test.after(stopWindows);

test("init and migrate", () => {
  assert.match(succeeds(cmd(project, "node -p process.platform")), "win32");
  project.write({
    ...Object.fromEntries(readme),
    "src/year.ts": "export function isLate(): boolean {\r\n  return Date.now() > 0;\r\n}\r\n",
    "src/main.ts": `import { loadConfig } from "./config.js";\nimport { isLate } from "./year.js";\nconsole.log(loadConfig("missing.json"), isLate());\n`,
  });
  succeeds(policybind("init"));
  succeeds(policybind("migrate src\\year.ts --write"));
  assert.match(project.read("src/year.ts"), /policy<\w+>\(\)\.now\(\) > 0;\r\n/);
});

test("build, show and check", () => {
  succeeds(policybind("build src\\main.ts"));
  assert.is(succeeds(cmd(project, "node dist\\main.js")), "{} true\n");
  succeeds(policybind("check --built dist"));
  assert.match(succeeds(policybind("show src\\config.ts")), 'from "node:fs"');
  assert.match(succeeds(policybind("check")), "0 errors");
});

test("the README's test, and a sealed one on the paths that node:path makes", () => {
  project.write({
    "test/paths.test.ts": `import assert from "node:assert/strict";
      import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
      import { join, resolve } from "node:path";
      import { test } from "node:test";
      import { fakeSystem } from "policybind/system/mock";
      import { rebind } from "policybind/testing";
      test("one file, however it is spelt", () => {
        const system = fakeSystem();
        rebind(system, () => {
          mkdirSync(join("/d", "a"), { recursive: true });
          writeFileSync(resolve("/d", "a", "f.txt"), "text");
          assert.equal(readFileSync("/d/a/f.txt", "utf8"), "text");
        });
        assert.equal(system.snapshot()["/d/a/f.txt"], "text");
      });`,
  });
  assert.match(succeeds(policybind("test")), /pass 2\b/);
  assert.match(succeeds(cmd(project, "node --import policybind/register --test test\\paths.test.ts")), /pass 1\b/);
});

test("tspc", () => {
  succeeds(cmd(project, "node node_modules\\ts-patch\\bin\\tspc.js --noEmit false --outDir out --rootDir ."));
  assert.is(succeeds(cmd(project, "node out\\src\\main.js")), "{} true\n");
});

test("a mistake has its code and position", () => {
  project.write({ "src/year.ts": project.read("src/year.ts").replace(".now()", "") });
  assert.match(fails(policybind("build src\\main.ts")), /src\/year\.ts:\d+:\d+ - error PB2006/);
});

test.run();
