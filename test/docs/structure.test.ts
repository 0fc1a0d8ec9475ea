import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import ts from "typescript";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project, root, succeeds } from "../support/project.js";

const importsOf = (file: string) =>
  ts
    .preProcessFile(readFileSync(file, "utf8"))
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName }) => join(dirname(file), fileName.replace(/js$/, "ts")));

test("no file of src or bindings imports itself through others, even for a type", () => {
  const circles: string[] = [];
  const seen = new Set<string>();
  function visit(file: string, path: string[]) {
    if (path.includes(file))
      circles.push([...path.slice(path.indexOf(file)), file].map((one) => relative(root, one)).join(" > "));
    if (seen.has(file)) return;
    seen.add(file);
    for (const next of importsOf(file)) visit(next, [...path, file]);
  }
  for (const folder of ["src", "bindings"]) {
    for (const name of readdirSync(join(root, folder), { recursive: true }) as string[]) {
      if (name.endsWith(".ts")) visit(join(root, folder, name), []);
    }
  }
  assert.equal(circles, []);
});

test("package.json exports what scripts/entries.js lists", () => {
  succeeds(new Project().node(join(root, "scripts/write-exports.js"), "--check"));
});

test.run();
