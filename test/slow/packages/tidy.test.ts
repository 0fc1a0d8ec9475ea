import { existsSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { legacyProject, lines, migrate, run } from "../../migrate/support.js";
import { succeeds, tsconfig, type Files } from "../../support/project.js";

const tools = ["prettier", "eslint", "typescript-eslint", "typescript"];
const eslintConfig = (config: object) =>
  lines(
    'import ts from "typescript-eslint";',
    `export default [ts.configs.base, ${JSON.stringify({ files: ["**/*.ts"], ...config })}];`,
  );

const projectWith = (files: Files) =>
  legacyProject({
    "package.json": {
      type: "module",
      devDependencies: Object.fromEntries([...tools, "c8"].map((name) => [name, "*"])),
    },
    ".prettierrc": { printWidth: 50, useTabs: true },
    "src/age.ts": lines("export function age(since: number): number {", "\treturn Date.now() - since;", "}"),
    ...files,
  }).link(...tools);

test("the project's formatter and linter pass afterwards, and a file that did not is not reformatted", async () => {
  const project = projectWith({
    "eslint.config.js": eslintConfig({
      rules: {
        "no-restricted-exports": ["error", { restrictDefaultExports: { direct: true } }],
        "@typescript-eslint/no-unused-vars": "error",
        "@typescript-eslint/explicit-function-return-type": "error",
        "@typescript-eslint/consistent-type-definitions": ["error", "type"],
      },
    }),
    "src/old.ts": lines('import { age } from "./age.js";', "export const isOld = (): boolean => age(0) > 1;"),
    "src/main.ts": lines('import { age } from "./age.js";', "console.log(  age(Date.now()) < 60_000  );"),
  });
  const report = migrate(project, "src");
  assert.equal([report.tidiedBy, report.notes], [["prettier", "eslint"], []]);
  succeeds(project.node("node_modules/prettier/bin/prettier.cjs", "--check", "bindings", "src/age.ts"));
  succeeds(project.node("node_modules/eslint/bin/eslint.js", "bindings", "src"));
  assert.match(project.read("src/main.ts"), "console.log(  age(policy<Clock>().now()) < 60_000  );");
  assert.match(project.read("bindings/clock/normal.ts"), "/* c8 ignore start */");
  assert.is(await run(project, "src/main.ts", "production"), "true\n");
});

test("a rule that a source now breaks is switched off for the line, and a mock that it cannot read is left out", () => {
  const project = projectWith({
    "tsconfig.json": tsconfig({}, {}, { exclude: ["bindings/*/mock.ts"] }),
    "eslint.config.js": eslintConfig({
      languageOptions: { parserOptions: { project: "./tsconfig.json" } },
      rules: { "no-restricted-imports": ["error", "policybind"] },
    }),
  });
  const { notes } = migrate(project, "src");
  assert.equal(
    notes.map(({ file, code }) => `${file} ${code}`),
    ["bindings/clock/mock.ts PB6211", "src/age.ts PB6210"],
  );
  assert.not(existsSync(project.path("bindings/clock/mock.ts")));
  succeeds(project.node("node_modules/eslint/bin/eslint.js", "bindings", "src"));
});

test.run();
