import { readdirSync, readFileSync, statSync } from "node:fs";
import { orNothing } from "../../source/files.js";
import { isDeclarationFile, nameOf } from "../../source/paths.js";

/** When each file was last written, by its path from the project's folder. */
export type Tree = ReadonlyMap<string, number>;

/** Hidden folders hold caches, and output whose names differ from run to run. */
export function treeOf(folder: string): Tree {
  const tree = new Map<string, number>();
  const visit = (prefix: string): void => {
    for (const entry of orNothing(() => readdirSync(`${folder}/${prefix}`, { withFileTypes: true })) ?? []) {
      const path = prefix + entry.name;
      if (entry.isFile()) tree.set(path, statSync(`${folder}/${path}`, { throwIfNoEntry: false })?.ctimeMs ?? 0);
      else if (entry.isDirectory() && !/^\.|^node_modules$/.test(entry.name)) visit(`${path}/`);
    }
  };
  visit("");
  return tree;
}

/** What is asked of the declarations: to stay as they are, to need no policybind, or nothing. */
export type Types = "kept" | "public" | "private";

/** What one run of the build did. */
export interface Outputs {
  /** Every file that there was after it. */
  readonly files: ReadonlySet<string>;
  readonly written: ReadonlySet<string>;
  readonly created: readonly string[];
  readonly removed: readonly string[];
  readonly declarations: ReadonlyMap<string, string>;
  /** What it wrote that still needs policybind. */
  readonly unbound: readonly string[];
}

/** A bundler's chunk has a hash of its content in its name. */
const withoutHashes = (text: string): string =>
  text.replace(/[-.](?=[\w-]*[A-Z\d])[\w-]{8,}(?=\.(?:d\.)?[cm]?[jt]s\b|\.css\b)/g, "-#");

/** Without what makes no difference to a consumer. */
const essenceOf = (declarations: string): string =>
  withoutHashes(declarations).replace(/^\/\/(?:#| bound as ).*|(?<=^import )type |\s/gm, "");

export function outputsBetween(folder: string, start: Tree, end: Tree): Outputs {
  const read = (path: string): string => orNothing(() => readFileSync(`${folder}/${path}`, "utf8")) ?? "";
  const files = [...end.keys()];
  const written = files.filter((path) => start.get(path) !== end.get(path));
  const needsUs = /\b(?:from|require\()\s*["']policybind["']|policy\(\) ran without the policybind/;
  return {
    files: new Set(files),
    written: new Set(written),
    created: files.filter((path) => !start.has(path)),
    removed: [...start.keys()].filter((path) => !end.has(path)),
    declarations: new Map(files.filter(isDeclarationFile).map((path) => [path, essenceOf(read(path))])),
    unbound: written.filter((path) => /\.[cm]?js$/.test(path) && needsUs.test(read(path))),
  };
}

/** Whether one path is the other with folders put in, as when the root of a compilation changes. */
function isShifted(a: string, b: string): boolean {
  const [short, long] = [a.split("/"), b.split("/")].sort((x, y) => x.length - y.length) as [string[], string[]];
  const shared = short.findIndex((part, index) => part !== long[index]);
  return shared > 0 && short.slice(shared).join("/") === long.slice(shared - short.length).join("/");
}

const some = (paths: readonly string[]): string =>
  `${paths[0]}${paths.length > 1 ? ` and ${paths.length - 1} more` : ""}`;

/** How the second build's output is worse. `isOurs` tells the files that come from new bindings. */
export function lossesIn(before: Outputs, after: Outputs, types: Types, isOurs: (path: string) => boolean): string[] {
  const fresh = [...after.files].filter((path) => !before.files.has(path) && !isOurs(path));
  const chunks = new Set([...after.written].filter((path) => withoutHashes(path) !== path).map(withoutHashes));
  const wasOutput = (path: string): boolean => before.written.has(path) || after.removed.includes(path);
  const missing = [...before.files].filter(
    (path) => !after.files.has(path) && wasOutput(path) && !chunks.has(withoutHashes(path)),
  );
  // A build that does not clean leaves the old files where they were.
  const stale = [...before.files].filter((path) => !after.written.has(path));
  const moved = fresh.flatMap((path) => {
    const old = after.written.has(path) && stale.find((one) => nameOf(one) === nameOf(path) && isShifted(one, path));
    return old ? `${old} to ${path}` : [];
  });
  const texts = new Set(after.declarations.values());
  const changed = [...before.declarations]
    .filter(([path, text]) =>
      after.files.has(path) ? after.declarations.get(path) !== text : !missing.includes(path) && !texts.has(text),
    )
    .map(([path]) => path);
  const dependent = [...after.written].filter((path) => /["']policybind["'/]/.test(after.declarations.get(path) ?? ""));
  const unbound = after.unbound.filter((path) => !before.unbound.includes(path));
  const losses: [readonly string[], string][] = [
    moved.length > 0 ? [moved, "the build moved"] : [missing, "the build no longer makes"],
    [types === "kept" ? changed : [], "the declarations changed in"],
    [types === "public" ? dependent : [], "the declarations import policybind in"],
    [unbound, "the build left policy() unbound in"],
  ];
  return losses.flatMap(([paths, what]) => (paths.length > 0 ? `${what} ${some(paths)}` : []));
}
