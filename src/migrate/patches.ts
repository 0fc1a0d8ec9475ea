import { readFileSync } from "node:fs";
import { isTestFile } from "../setup/index.js";
import type { TypeScript } from "../source/typescript.js";

const patching =
  /\b(?:spyOn|stub|doMock|mockModule|unstable_mockModule|esmock|proxyquire|(?:vi|jest)\.mock|mock\.(?:method|module))\(/;

/** The words of those of a project's tests that replace modules or their members. */
export function wordsInPatchingTests(ts: TypeScript, folder: string): Set<string> {
  const extensions = [".ts", ".tsx", ".mts", ".cts", ".js", ".mjs", ".cjs"];
  const texts = ts.sys
    .readDirectory(folder, extensions, ["**/node_modules"], ["**/*"])
    .filter((path) => isTestFile(path.slice(folder.length + 1)))
    .map((path) => readFileSync(path, "utf8"));
  return new Set(texts.filter((text) => patching.test(text)).flatMap((text) => text.match(/[\w$]+/g) ?? []));
}
