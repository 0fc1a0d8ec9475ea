import type { InitializeHook, LoadHook, ResolveHook } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { MessagePort } from "node:worker_threads";
import { isTypeScript } from "../../source/paths.js";
import { isSource, sourceFor } from "../shared/sources.js";
import { formatOf, Scripts } from "./scripts.js";

// The hooks for ES modules. Node runs them in a thread of their own.

export interface HookData {
  readonly project: string;
  /** Under `node --watch`, where to send the files to watch. */
  readonly port: MessagePort | undefined;
}

let scripts: Scripts;
let entry: string | undefined;

export const initialize: InitializeHook<HookData> = ({ project, port }) => {
  scripts = new Scripts(project, (files) => port?.postMessage(files));
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  let resolved;
  try {
    resolved = await next(specifier, context);
  } catch (error) {
    const { url } = error as { url?: unknown };
    const sought = typeof url === "string" && url.startsWith("file:") ? new URL(url) : undefined;
    const source = sought && sourceFor(fileURLToPath(sought));
    if (!source) throw error;
    resolved = await next(pathToFileURL(source).href + sought.search + sought.hash, context);
  }
  if (context.parentURL === undefined) entry = resolved.url;
  return resolved;
};

export const load: LoadHook = async (url, context, next) => {
  const path = url.startsWith("file:") ? fileURLToPath(url) : undefined;
  if (path === undefined || !isSource(path) || context.importAttributes?.type) return next(url, context);
  const source = scripts.read(path);
  if (!isTypeScript(path)) {
    return source.bound
      ? { format: "module", source: scripts.print(source, "module"), shortCircuit: true }
      : next(url, context);
  }
  const format = formatOf(path);
  if (format === "module") return { format, source: scripts.print(source, format), shortCircuit: true };
  // Node runs a hook's CommonJS with a partial imitation of `require`, so the file is handed to the real one. An
  // imported file's code still follows, since Node reads the names of its exports there.
  if (url === entry) return { format, shortCircuit: true };
  const handOver = `return module.constructor._extensions[".ts"](module, __filename);`;
  return { format, source: handOver + scripts.print(source, format), shortCircuit: true };
};
