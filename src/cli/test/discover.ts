import { readdirSync, realpathSync } from "node:fs";
import { createDiagnostic, type Diagnostic } from "../../source/diagnostic.js";
import { extensionOf, forwardSlashes, isDeclarationFile, nameOf, withoutExtension } from "../../source/paths.js";
import { catalogue } from "../catalogue.js";
import { isFolder, textOf, unreadable, wholeOf } from "../locations.js";

export interface TestFile {
  readonly path: string;
  /** It was named, or its name says that it is a test. Any other may be a helper, so it need not have tests. */
  readonly mustHaveTests: boolean;
}

const isPassedOver = (name: string): boolean => /^(?:\.|node_modules$|_*fixtures_*$)/.test(name);
const hasTestName = (path: string): boolean => /(?:^|[._-])(?:test|spec)$/.test(withoutExtension(nameOf(path)));
const importsRunner = (path: string): boolean =>
  /\b(?:from|require\s*\()\s*["'](?:uvu|node:test)["']/.test(textOf(path));

/** Whether a search of `folder` takes this file. uvu's convention has no suffix, so the imports count too. */
export function isTestIn(folder: string, path: string): boolean {
  if (!path.startsWith(`${folder}/`) || extensionOf(path) === "" || isDeclarationFile(path)) return false;
  const steps = path.slice(folder.length + 1).split("/");
  return !steps.some(isPassedOver) && (hasTestName(path) || importsRunner(path));
}

function filesUnder(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    return isPassedOver(entry.name) ? [] : entry.isDirectory() ? filesUnder(path) : [path];
  });
}

export interface Discovery {
  readonly files: readonly TestFile[];
  readonly folders: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

/** The test files that the paths name or hold, each once. */
export function discover(paths: readonly string[], areGiven: boolean): Discovery {
  const files = new Map<string, TestFile>();
  const folders: string[] = [];
  const diagnostics: Diagnostic[] = [];
  const real = (path: string): string => forwardSlashes(realpathSync.native(path));
  for (const given of paths) {
    try {
      const path = real(given);
      if (!isFolder(path)) {
        files.set(path, { path, mustHaveTests: true });
        continue;
      }
      folders.push(path);
      const found = filesUnder(path).filter((file) => isTestIn(path, file));
      for (const file of found.sort()) files.set(real(file), { path: real(file), mustHaveTests: hasTestName(file) });
      if (found.length === 0) diagnostics.push(createDiagnostic(catalogue.noTestFiles, wholeOf(path), {}));
    } catch (error) {
      const isAbsent = !areGiven && !isFolder(given);
      diagnostics.push(
        isAbsent ? createDiagnostic(catalogue.noTestFiles, wholeOf(given), {}) : unreadable(given, error),
      );
    }
  }
  return { files: [...files.values()], folders, diagnostics };
}

/** One of `count` parts, the same on every machine. Files that may be mere helpers are dealt last, to keep the parts even. */
export function shardOf(files: readonly TestFile[], { index, count }: { index: number; count: number }): TestFile[] {
  const inOrder = files.toSorted((a, b) => +b.mustHaveTests - +a.mustHaveTests || (a.path < b.path ? -1 : 1));
  return inOrder.filter((_, position) => position % count === index - 1);
}
