import { readFileSync } from "node:fs";
import { folderOf, joinPath, withoutExtension } from "../source/paths.js";
import { isTestFile } from "../source/test-files.js";
import type { TypeScript } from "../source/typescript.js";

const patching =
  /\b(?:spyOn|stub|doMock|mockModule|unstable_mockModule|esmock|proxyquire|(?:vi|jest)\.mock|mock\.(?:method|module))\(/;
const rewiring = /\b(?:esmock|proxyquire|rewire)(?:\.\w+)?(?:<[^(]*>)?\(\s*["'`](\.[^"'`]*)/g;

/** What a project's tests replace. */
export interface Patches {
  /** The words of the tests that replace modules or their members. */
  readonly words: ReadonlySet<string>;
  /** The files, without their extensions, whose own imports a test replaces. That would miss a binding's imports. */
  readonly rewired: ReadonlySet<string>;
}

export function findPatches(ts: TypeScript, folder: string): Patches {
  const extensions = [".ts", ".tsx", ".mts", ".cts", ".js", ".mjs", ".cjs"];
  const tests = ts.sys
    .readDirectory(folder, extensions, ["**/node_modules"], ["**/*"])
    .filter((path) => isTestFile(path.slice(folder.length + 1)))
    .map((path) => ({ path, text: readFileSync(path, "utf8") }));
  const words = tests.flatMap(({ text }) => (patching.test(text) && text.match(/[\w$]+/g)) || []);
  const rewired = tests.flatMap(({ path, text }) =>
    [...text.matchAll(rewiring)].map(([, specifier]) => withoutExtension(joinPath(folderOf(path), specifier!))),
  );
  return { words: new Set(words), rewired: new Set(rewired.flatMap((path) => [path, `${path}/index`])) };
}
