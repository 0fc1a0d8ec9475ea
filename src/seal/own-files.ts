// Which paths stay real under a fake disk: a package's own files, and whatever the runner and the loader work on.
import { original } from "../runtime/scope.js";
import { remember } from "../runtime/shared.js";
import { callingFiles, isGoBetween, isRunner, packageName } from "./callers.js";
import { builtIn } from "./node.js";

const { dirname, isAbsolute, join, normalize, sep } = builtIn("node:path");
const existsSync = original(builtIn("node:fs").existsSync);
const roots = new Map<string, string>();

/** The real folder with a package.json that `folder` is in, or "". */
const rootOf = (folder: string): string =>
  remember(roots, folder, () => {
    const installed = /.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/.@][^\\/]*/.exec(folder)?.[0];
    if (installed) return existsSync(installed) ? installed : "";
    if (existsSync(join(folder, "package.json"))) return folder;
    return dirname(folder) === folder ? "" : rootOf(dirname(folder));
  });

const workingRoot = rootOf(process.cwd());
/** Where each fake disk was first handed. The stack is formatted only if it is needed. */
const handings = new WeakMap<object, Error>();

export const noteHander = (disk: object): void => void remember(handings, disk, () => new Error());

/** Whether the package in `root`, which is not installed, is under test. A fake disk stands in for its files too. */
const isUnderTest = (root: string, disk: object): boolean =>
  (workingRoot + sep).startsWith(root + sep) || String(handings.get(disk)?.stack).includes(root + sep);

const existing = new Map<string, boolean>();

function existsReally(path: string): boolean {
  if (existing.size > 10_000) existing.clear();
  return remember(existing, path, () => existsSync(path));
}

/** node:test writes a snapshot that has a file of its own at once. The other runners wait for the test to end. */
const writesSnapshots = process.execArgv.includes("--test-update-snapshots");

function absolutePath(path: unknown): string | undefined {
  if (typeof path === "string") return isAbsolute(path) ? path : undefined;
  const { protocol, href } = (path ?? {}) as Partial<URL>;
  return protocol === "file:" ? builtIn("node:url").fileURLToPath(href!) : undefined;
}

/** Whose the call is, if it is not for the fake `disk`. */
export function ownerOf(target: unknown, disk: object, isRead: () => boolean): "runner" | "package" | undefined {
  const path = absolutePath(target);
  if (path === undefined) return undefined;
  // Most of a fake's paths are in no real package or are no real file, and need no look at the stack.
  const isCode = /\.(?:[cm]?[jt]sx?|map)$/.test(path);
  if (!isCode && !writesSnapshots && rootOf(dirname(path)) === "") return undefined;
  if (!isRead()) return writesSnapshots && isRunner() ? "runner" : undefined;
  if (!existsReally(path)) return undefined;
  const files = callingFiles();
  if (isRunner(files)) return "runner";
  // The path may be the package's folder itself.
  const owner = rootOf(normalize(path));
  if (owner === "") return undefined;
  const isInstalled = packageName(owner + sep) !== undefined;
  // A stream opens its file later, when nothing of its maker is on the stack.
  if (isInstalled && files.every(isGoBetween)) return "package";
  const isOwn = files.some((file) => file.startsWith(owner + sep));
  return isOwn && (isInstalled || !isUnderTest(owner, disk)) ? "package" : undefined;
}
