import { posix } from "node:path";
import { folderOf } from "../../source/paths.js";
import type { Draft } from "../draft.js";
import { JsonFile } from "../edit/json-file.js";
import { isProgramFile } from "../layout.js";
import type { Survey } from "../survey.js";
import { entryFor } from "./tsconfig.js";

const testFolders = ["test", "tests", "spec"];

/** Patterns for the tests that `paths` has, and for those that it is likely to get. */
export function testExclusions(paths: readonly string[]): string[] {
  const has = (pattern: RegExp): boolean => paths.some((path) => pattern.test(path));
  return [
    // A nested folder called `test` is as likely to be a feature as to hold tests.
    ...testFolders.filter((folder) => paths.some((path) => path.startsWith(`${folder}/`))),
    ...(has(/(?:^|\/)__tests__\//) ? ["**/__tests__"] : []),
    "**/*.test.*",
    ...(has(/\.spec\.[^/]*$/) ? ["**/*.spec.*"] : []),
  ];
}

/** Writes the production tsconfig of a project that has none. */
export function createProduction(draft: Draft, survey: Survey, path: string): void {
  const folder = folderOf(path);
  const json = new JsonFile(draft, path);
  const sources = draft.ts.sys
    .readDirectory(folder, [".ts", ".tsx", ".mts", ".cts"], ["dist", "build"], ["**/*"])
    .map((file) => posix.relative(folder, file));
  const program = sources.filter(isProgramFile);
  const tops = program.map((file) => (file.includes("/") ? file.split("/")[0]! : `*${posix.extname(file)}`));
  const include = [...new Set([...(tops.length > 0 ? tops : ["src"]), "bindings"])];
  const namesSources = sources.some((file) =>
    /from ["']\.[^"']*\.[cm]?tsx?["']/.test(draft.file(`${folder}/${file}`).text),
  );
  const isBundled = survey.declares("vite") || survey.runs("next", "bun");
  json.set([], {
    compilerOptions: {
      target: "es2022",
      module: isBundled ? "preserve" : "nodenext",
      types: survey.declares("@types/node") || survey.isInstalled("@types/node") ? ["node"] : undefined,
      jsx: sources.some((file) => file.endsWith(".tsx")) ? "react-jsx" : undefined,
      rewriteRelativeImportExtensions: namesSources || undefined,
      strict: true,
      skipLibCheck: true,
      rootDir: ".",
      outDir: "dist",
      plugins: [entryFor("production")],
    },
    include,
    exclude: [...testExclusions(sources.filter((file) => include.includes(file.split("/")[0]!))), "bindings/*/mock.ts"],
  });
  json.note("the production configuration");
}
