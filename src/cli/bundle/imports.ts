import type { Plugin } from "esbuild";
import { sourceFor, type Resolver } from "../../hosts/shared/resolve.js";

/**
 * Corrects esbuild where an import would lead elsewhere than tsc takes it. Each import that it is asked about costs a
 * message, so it looks for old output beside the sources only if `isWary`.
 */
export const importsPlugin = (resolver: Resolver, conditions: readonly string[], isWary: boolean): Plugin => ({
  name: "policybind-imports",
  setup: (build) =>
    build.onResolve({ filter: isWary ? /^/ : resolver.pattern, namespace: "file" }, async (request) => {
      const { path, importer, kind, resolveDir, pluginData } = request;
      if (pluginData !== undefined || kind === "entry-point") return undefined;
      const own = resolver.resolve(path, importer, [...conditions, kind === "require-call" ? "require" : "import"]);
      if (!own && !isWary) return undefined;
      const options = { kind, resolveDir, importer, pluginData: "resolved", with: request.with };
      const usual = await build.resolve(path, options);
      const found = own ?? (usual.namespace === "file" && sourceFor(usual.path));
      return found && !usual.external ? build.resolve(found, options) : undefined;
    }),
});
