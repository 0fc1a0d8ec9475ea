import { test } from "uvu";
import * as assert from "uvu/assert";
import { docFiles } from "../../support/docs.js";
import { succeeds } from "../../support/project.js";
import { installed, recipe } from "./support.js";

const readme = Object.entries(docFiles("README.md")).filter(([path]) => /^(?:src|test)\/.*\.ts$/.test(path));
const project = installed(
  { "package.json": { name: "app", type: "module" } },
  "eslint@10",
  "typescript-eslint@8",
  "typescript@6",
);

function lint(...paths: string[]) {
  const { stdout, output } = project.run("node_modules/.bin/eslint", ["--format", "json", ...paths]);
  assert.ok(stdout.startsWith("["), output);
  return JSON.parse(stdout).flatMap(({ messages }) =>
    messages.map((one) => `${one.line}:${one.column} ${one.ruleId} ${one.message}`),
  );
}

test("the README's code passes the strict type-checked preset", () => {
  succeeds(project.run("npx", ["policybind", "init"]));
  project.write({ ...Object.fromEntries(readme), ...recipe("ESLint and editors") });
  assert.equal(lint("src", "test"), []);
});

test("the compiler's errors are shown where they are", () => {
  project.write({
    "src/bad.ts": `import { policy } from "policybind";\nimport type { Fs } from "policybind/fs";\nexport function leak<T extends Fs>() { return policy<T>(); }\n`,
  });
  const problems = lint("src/bad.ts");
  assert.is(problems.length, 1);
  assert.match(problems[0], /^3:47 policybind\/compiles PB2006: .* Fix: /);
});

test.run();
