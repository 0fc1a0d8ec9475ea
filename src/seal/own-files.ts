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
    // A folder such as dist/cjs has a package.json only to state its format, but is the nearest that there is.
    if (existsSync(join(folder, "package.json"))) return folder;
    return dirname(folder) === folder ? "" : rootOf(dirname(folder));
  });

/** The packages under test. A fake disk stands in for their files, too. */
const projects = new Set<string>([rootOf(process.cwd())]);

/** Takes the package that the caller is in for one under test. */
export function noteProject(): void {
  const [file] = callingFiles(1);
  if (file && isAbsolute(file) && !packageName(file)) projects.add(rootOf(dirname(file)));
}

function absolutePath(path: unknown): string | undefined {
  if (typeof path === "string") return isAbsolute(path) ? path : undefined;
  const { protocol, href } = (path ?? {}) as Partial<URL>;
  return protocol === "file:" ? builtIn("node:url").fileURLToPath(href!) : undefined;
}

/** Whose the call is, if it is not the fake's. */
export function ownerOf(target: unknown, isRead: boolean): "runner" | "package" | undefined {
  const path = absolutePath(target);
  if (path === undefined) return undefined;
  const root = rootOf(path.includes("..") ? dirname(normalize(path)) : dirname(path));
  // Most of a fake's paths are in no real package, and need no look at the stack.
  if (root === "" && !/\.(?:[cm]?[jt]sx?|map|snap|snapshot)$/.test(path)) return undefined;
  const files = callingFiles();
  if (isRunner(files)) return "runner";
  if (!isRead) return undefined;
  // The path may be the package's folder itself.
  const owner = rootOf(normalize(path));
  if (owner === "" || projects.has(owner)) return undefined;
  const isInstalled = packageName(owner + sep) !== undefined;
  // A stream opens its file later, when nothing of its maker is on the stack.
  if (isInstalled && files.every(isGoBetween)) return "package";
  if (!isInstalled && [...projects].some((project) => project.startsWith(owner + sep))) return undefined;
  return files.some((file) => file.startsWith(owner + sep)) ? "package" : undefined;
}
