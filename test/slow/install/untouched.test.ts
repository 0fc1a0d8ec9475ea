import { readdirSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { install, tarball } from "../../support/install.js";
import { Project, succeeds, tsconfig } from "../../support/project.js";

test("rxjs emits the same bytes with and without the plugin, in both modes", () => {
  const project = install(
    new Project({ "package.json": {} }),
    tarball(),
    "rxjs@7.8.2",
    "typescript@6.0.3",
    "ts-patch@3.3.0",
  );
  succeeds(project.run("cp", ["-r", "node_modules/rxjs/src", "src"]));
  const filesIn = (folder: string) =>
    readdirSync(project.path(folder), { recursive: true, encoding: "utf8" })
      .filter((file) => /\.(ts|js|map)$/.test(file))
      .sort();
  assert.is(filesIn("src").filter((file) => file.endsWith(".ts")).length, 251);

  function emit(outDir: string, entry: object, more: object = {}) {
    // Whether it type-checks on this TypeScript is not our business.
    const options = {
      outDir,
      types: [],
      lib: ["es2022", "dom"],
      noCheck: true,
      declaration: true,
      sourceMap: true,
      ...more,
    };
    project.write({ "tsconfig.json": tsconfig(entry, options) });
    succeeds(project.run("npx", ["--no-install", "tspc"]));
    return filesIn(outDir).map((file) => [file, project.read(`${outDir}/${file}`)]);
  }
  const plain = emit("plain", {}, { plugins: [] });
  assert.is(plain.length, 251 * 3);
  assert.equal(emit("production", {}), plain);
  assert.equal(emit("test", { mode: "test" }), plain);
});

test.run();
