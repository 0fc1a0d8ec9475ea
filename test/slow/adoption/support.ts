import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, existsSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import * as assert from "uvu/assert";
import { installedOnce } from "../../support/programs.js";
import { Project, root, succeeds, type Files } from "../../support/project.js";

/** A node_modules that outlasts the run. */
export function toolbox(...packages: string[]): string {
  const name = `adoption-${createHash("sha256").update(packages.join()).digest("hex").slice(0, 8)}`;
  const flags = ["--prefer-offline", "--no-audit", "--no-fund", "--legacy-peer-deps"];
  const install = (prefix: string) => execFileSync("npm", ["install", "--prefix", prefix, ...flags, ...packages]);
  return join(installedOnce(name, install), "node_modules");
}

export const compilers = ["@types/node@20.19.43", "ts-patch@3.3.0"];

export const tools = () =>
  toolbox(
    ...compilers,
    ...["typescript@5.9.3", "tsx@4.23.16", "ts-node@10.9.2", "esbuild@0.28.2", "tsup@8.5.1", "tsdown@0.12.5"],
    ...["mocha@12.0.3", "jest@30.5.2", "ts-jest@29.4.15", "vitest@0.34.6", "uvu@0.5.6", "tape@5.11.0", "ava@6.4.1"],
    ...["jasmine@5.12.0", "nodemon@3.1.14", "sucrase@3.35.0", "eslint@9.39.1", "typescript-eslint@8.76.0"],
  );

export const compilerOptions = {
  target: "es2022",
  lib: ["es2022"],
  module: "nodenext",
  strict: true,
  skipLibCheck: true,
  declaration: true,
  types: ["node"],
  outDir: "dist",
};

/** Code from before policybind. */
export const legacy = `import { existsSync } from "node:fs";

export function has(path: string): boolean {
  return existsSync(path);
}
`;

/** A project with the tools in `modules`, and the checkout as its policybind. */
export class Adopter extends Project {
  constructor(modules: string, files: Files) {
    super(files);
    // Hard links, since a tool looks for policybind from where it really is.
    execFileSync("cp", ["-al", modules, this.folder]);
    // A copy, since tools treat a linked package as source. What it depends on is found through the link inside it.
    for (const entry of ["package.json", "dist"])
      cpSync(join(root, entry), this.path(`node_modules/policybind/${entry}`), { recursive: true });
    symlinkSync(join(root, "node_modules"), this.path("node_modules/policybind/node_modules"));
    const { bin } = JSON.parse(this.read("node_modules/policybind/package.json"));
    symlinkSync(join("../policybind", bin.policybind), this.path("node_modules/.bin/policybind"));
  }

  script(name: string, env: NodeJS.ProcessEnv = {}) {
    return this.run("npm", ["run", "--silent", name], { CI: "1", ...env });
  }

  /** `init`, then `migrate`. Gives what the second printed. */
  adopt(sources = "src"): string {
    succeeds(this.policybind("init"));
    const printed = succeeds(this.policybind("migrate", sources, "--write"));
    assert.match(printed, /^Moved [1-9]/m);
    return printed;
  }

  /** The texts of the files in a folder, by path. */
  textsIn(folder: string): Record<string, string> {
    const paths = existsSync(this.path(folder))
      ? readdirSync(this.path(folder), { recursive: true, encoding: "utf8" })
      : [];
    const files = paths.map((path) => join(folder, path)).filter((path) => statSync(this.path(path)).isFile());
    return Object.fromEntries(files.map((path) => [path, readFileSync(this.path(path), "utf8")]));
  }

  /** Asserts that a folder has each file of `before`, with the same declarations, and nothing of policybind or a mock. */
  assertBuiltAs(before: Record<string, string>, folder = "dist"): void {
    const after = this.textsIn(folder);
    assert.ok(Object.keys(before).length > 0);
    for (const [path, text] of Object.entries(before)) {
      assert.ok(path in after, `${path} is gone`);
      if (/\.d\.[cm]?ts$/.test(path)) assert.is(after[path], text);
    }
    for (const [path, text] of Object.entries(after)) {
      assert.not.match(path, "mock");
      assert.not.match(text, /["']policybind["'/]|ran without/, path);
    }
  }
}
