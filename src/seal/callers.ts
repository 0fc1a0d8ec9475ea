// Who is calling, from the stack. It takes microseconds, so it is asked only where a cheaper test leaves a doubt.
import { isOwnCode } from "../runtime/own-code.js";
import { remember } from "../runtime/shared.js";
import { builtIn } from "./node.js";

const sitesOf = (_: Error, sites: NodeJS.CallSite[]): NodeJS.CallSite[] => sites;

const paths = new Map<string, string>();

const pathOf = (file: string): string =>
  remember(paths, file, () =>
    isOwnCode(file) ? "" : file.startsWith("file:") ? builtIn("node:url").fileURLToPath(file) : file,
  );

/** The files of the frames that led here, nearest first, without policybind's own. */
export function callingFiles(depth = 12, withAwaiters = true): string[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const trace: { stack?: NodeJS.CallSite[] | string } = {};
  Error.prepareStackTrace = sitesOf;
  Error.stackTraceLimit = depth + 6;
  Error.captureStackTrace(trace, callingFiles);
  const sites = trace.stack;
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  // While another stack is being formatted, V8 gives text.
  if (!Array.isArray(sites))
    return [...String(sites).matchAll(/(?:\(|at )([^(\n]+):\d+:\d+\)?$/gm)]
      .map(([, file]) => pathOf(file!))
      .filter(Boolean);
  return sites.map((site) => (withAwaiters || !site.isAsync() ? pathOf(site.getFileName() ?? "") : "")).filter(Boolean);
}

export const isNode = (file: string): boolean => file.startsWith("node:");

/** The installed package that `file` is in. */
export const packageName = (file: string): string | undefined =>
  /.*node_modules\/((?:@[^/]+\/)?[^/.][^/]*)\//.exec(file.replaceAll("\\", "/"))?.[1];

/** Code that only passes a call on. */
export const isGoBetween = (file: string): boolean => isNode(file) || packageName(file) === "graceful-fs";

export const isCalledByNode = (): boolean => isNode(callingFiles(1)[0] ?? "");

// Not the runners' spies and matchers, which call the code under test and whatever it spies on.
const runnerPackages =
  /^(?:vitest|vite|vite-node|@vitest\/(?:snapshot|coverage-.*)|jest-(?:snapshot|runtime|resolve|message-util|util)|@jest\/(?:transform|snapshot-utils|console)|(?:@cspotcode\/)?source-map-support)$/;
const runnerInternals = /^node:internal\/(?:modules\/|source_map\/|test_runner\/(?:snapshot|coverage)|assert\/utils)/;
const passingInternals = /^node:(?:fs|path|url|internal\/(?:fs\/|url))/;

/** Whether the call is the test runner's own work, or the module loader's. */
export function isRunner(files = callingFiles()): boolean {
  const file = files.find((one) => !passingInternals.test(one) && packageName(one) !== "graceful-fs") ?? "";
  if (/[\\/]spy\b[^\\/]*$/.test(file)) return false;
  return runnerInternals.test(file) || runnerPackages.test(packageName(file) ?? "");
}
