import { readdirSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project, tsconfig } from "../support/project.js";
import { compile } from "./compile.js";

// In each sample a comment marks every error: carets under its place, then its code and some of its text.
// A first line of JSON adds to the plugin entry.
const project = new Project({ "package.json": { type: "module" } })
  .link()
  .copy("test/compiler/fixtures/samples/bindings", "bindings")
  .copy("test/compiler/fixtures/errors", "src");

function expectedIn(text: string) {
  let line = 0;
  return text.split("\n").flatMap((content, index) => {
    const [, before, carets, code, words] = /^(\s*\/\/ *)(\^+) (PB\d+) (.*)/.exec(content) ?? [];
    if (!carets) line = index + 1;
    return carets ? [{ place: `${line}:${before.length + 1}+${carets.length} ${code}`, words }] : [];
  });
}

for (const name of readdirSync(project.path("src")).filter((file) => file.endsWith(".ts"))) {
  test(name, () => {
    const text = project.read(`src/${name}`);
    project.write({ "tsconfig.json": tsconfig(JSON.parse(/^\/\/ (\{.*)/.exec(text)?.[1] ?? "{}")) });
    const { output, diagnostics } = compile(project, `src/${name}`);
    const own = diagnostics.filter(({ file }) => file.endsWith(name));
    const expected = expectedIn(text);

    assert.is(output, undefined);
    assert.equal(
      own.map(({ line, column, length, code }) => `${line}:${column}+${length} ${code}`),
      expected.map(({ place }) => place),
    );
    own.forEach(({ message, fix }, index) => assert.match(`${message} ${fix}`, expected[index].words));
  });
}

test("half-typed source gives its syntax error, and nothing else", () => {
  project.write({ "src/typing.ts": project.read("src/escapes.ts").replace("console.log(T);", "console.log(T;") });
  const { diagnostics } = compile(project, "src/typing.ts");
  assert.equal(
    diagnostics.map(({ line, column, code }) => `${line}:${column} ${code}`),
    ["6:16 PB2001"],
  );
});

test("a cycle of re-exports is reported where it closes", () => {
  const { diagnostics } = compile(project.write({ "tsconfig.json": tsconfig() }), "src/cycles.ts");
  assert.ok(diagnostics.some(({ file, code }) => file.endsWith("support/loop.ts") && code === "PB2017"));
});

test.run();
