// Which files a package ships, and which of them its package.json leads to.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { absolutePath } from "../../source/paths.js";

export interface Manifest {
  readonly files?: unknown;
  readonly dependencies?: Record<string, string>;
  readonly peerDependencies?: Record<string, string>;
  readonly [key: string]: unknown;
}

/** A path that package.json gives. */
export interface Pointer {
  readonly key: string;
  readonly target: string;
  /** Whether a tool would take it without being told a condition of the project's own, such as "source". */
  readonly isUsual: boolean;
}

const usualConditions =
  /^(?:[.#].*|\d+|types(?:@.*)?|import|require|default|node|browser|module(?:-sync)?|production)$/;

function pointersUnder(key: string, value: unknown, isUsual: boolean): Pointer[] {
  if (typeof value === "string") return [{ key, target: value, isUsual }];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([name, inner]) =>
    pointersUnder(key, inner, isUsual && (key === "bin" || usualConditions.test(name))),
  );
}

export function pointersOf(manifest: Manifest): Pointer[] {
  const keys = ["main", "module", "types", "typings", "bin", "exports"];
  if (typeof manifest.browser === "string") keys.push("browser");
  const imports = pointersUnder("imports", manifest.imports, true).filter(({ target }) => target.startsWith("./"));
  return [...keys.flatMap((key) => pointersUnder(key, manifest[key], true)), ...imports].filter(({ target }) => target);
}

const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();

/** Every file at or under `path`, but for installed packages and a framework's caches. */
export function filesUnder(path: string): string[] {
  if (!existsSync(path)) return [];
  if (isFile(path)) return [absolutePath(path)];
  const isLeftOut = (name: string): boolean =>
    name === "node_modules" || name === ".git" || (path.endsWith(".next") && ["cache", "dev"].includes(name));
  return readdirSync(path, { withFileTypes: true })
    .filter((entry) => !isLeftOut(entry.name) && (!entry.isSymbolicLink() || isFile(join(path, entry.name))))
    .flatMap(({ name }) => filesUnder(join(path, name)));
}

/** The files that a pointer names: one, or for a pattern any number. */
export function filesAt(folder: string, { key, target }: Pointer): string[] {
  const path = absolutePath(join(folder, target));
  if (target.includes("*")) {
    const [start = "", end = ""] = path.split("*");
    return filesUnder(dirname(`${start}*`)).filter((file) => file.startsWith(start) && file.endsWith(end));
  }
  if (target.endsWith("/") && key === "exports") return filesUnder(path);
  const endings = /^typ/.test(key) ? [".d.ts", "/index.d.ts"] : [".js", ".json", "/index.js"];
  const isExact = ["exports", "imports", "bin"].includes(key);
  return [path, ...(isExact ? [] : endings.map((ending) => path + ending))].filter(isFile).slice(0, 1);
}

/** What `npm pack` would take. `npm pack` itself may run the build, which may be what is running us. */
export async function publishedFiles(folder: string, manifest: Manifest): Promise<string[]> {
  const packlist = createRequire(import.meta.filename)("npm-packlist") as (tree: object) => Promise<string[]>;
  const bin = typeof manifest.bin === "string" ? { bin: manifest.bin } : manifest.bin;
  const files = await packlist({
    path: folder,
    package: { ...manifest, bin },
    isProjectRoot: true,
    edgesOut: new Map(),
  });
  return files.map((file) => absolutePath(join(folder, file)));
}

const relativeImport = /\b(?:from|import|require|path=)\s*\(?\s*["'](\.\.?(?:\/[^"'\n]*)?)["']/g;

/** `entries`, and all that they import by a relative path. A declaration file leads to declaration files. */
export function reachedFrom(entries: readonly string[]): Set<string> {
  const reached = new Set(entries);
  for (const file of reached) {
    if (!/\.[cm]?[jt]sx?$/.test(file)) continue;
    for (const [, specifier] of readFileSync(file, "utf8").matchAll(relativeImport)) {
      const path = absolutePath(join(dirname(file), specifier!));
      const kind = /\.d\.[cm]?ts$/.test(file) ? "d.ts" : /tsx?$/.test(file) ? "ts" : "js";
      const renamed = path.replace(
        /(?:\.d)?\.([cm]?)[jt]s$/,
        (_, format) => `.${kind.slice(0, -2)}${format}${kind.slice(-2)}`,
      );
      const found = [renamed, `${path}.${kind}`, `${path}/index.${kind}`].find(isFile);
      if (found) reached.add(found);
    }
  }
  return reached;
}
