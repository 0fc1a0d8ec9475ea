import { dirname } from "node:path";
import { createVitePlugin, type UnpluginOptions } from "unplugin";
import { isInstalled } from "../source/paths.js";
import { DevServer, type Environment, type Server } from "./bundlers/dev-server.js";
import { fileOf, name } from "./bundlers/plugin.js";
import { rollupLikePlugin, watchAll } from "./bundlers/rollup-like.js";
import { CachedCompiler } from "./cached-compiler.js";
import { bind, fingerprint } from "./shared/bind.js";
import { findProject, type Options } from "./shared/project.js";

interface Config {
  readonly root: string;
  readonly configFile: string | undefined;
  readonly plugins: readonly { readonly name: string; readonly api?: unknown }[];
}

type DefineKey = (generate: (module: { id: string; sourceCode: string }) => string | undefined) => void;

interface VitestContext {
  readonly vitest: { readonly vite: Server };
  readonly defineCacheKeyGenerator?: DefineKey;
  readonly experimental_defineCacheKeyGenerator?: DefineKey;
}

/**
 * The plugin for Vite and Vitest. `project` is relative to the configuration file.
 *
 * @example
 * export default defineConfig({ plugins: [policybind()] });
 */
export default function policybind(options?: Options): { name: string } {
  return createVitePlugin(() => create(() => options, false))(undefined);
}

function create(options: () => Options | undefined, isForWorkers: boolean): UnpluginOptions {
  const api = {};
  const compiledFiles = new Set<string>();
  let project: string | undefined;
  let compiler: CachedCompiler | undefined;
  let dev: DevServer | undefined;
  let root: string;
  let isVitest = false;

  const shared = rollupLikePlugin({
    compiler: () => compiler,
    // A development server must do its own reading, since that is where it applies `server.fs`.
    mayLoad: () => !dev || isVitest,
    watch(context, compiled, path, text) {
      compiledFiles.add(path);
      if (!dev) return watchAll(context, compiled.dependencies);
      dev.record(path, text, compiled);
      // This is how Vitest learns which tests to run again.
      for (const file of isVitest ? compiled.dependencies.files : []) {
        if (!isInstalled(file)) context.addWatchFile(file);
      }
    },
  });

  return {
    ...shared,
    vite: {
      api,
      // A build gives workers none of the page's plugins.
      config: () =>
        isForWorkers
          ? null
          : { worker: { plugins: () => [createVitePlugin(() => create(() => ({ project }), true))(undefined)] } },
      configResolved(config: Config) {
        // Where configurations have been merged, the last one's plugin wins.
        if (config.plugins.findLast((plugin) => plugin.name === name)?.api !== api) return;
        ({ root } = config);
        // Not `mode`: a build with `--mode test` is often for a staging server, where mocks have no place.
        isVitest = config.plugins.some((plugin) => /^vitest(?::|$)/.test(plugin.name));
        const folder = options()?.project && config.configFile ? dirname(config.configFile) : root;
        project = findProject(options(), folder, isVitest);
        compiler = new CachedCompiler({ project });
      },
      configureServer(server: Server) {
        dev = compiler && new DevServer(compiler, server, root);
      },
      configureVitest(context: VitestContext) {
        // Each of Vitest's projects has a server, but only the main one watches.
        dev?.listen(context.vitest.vite.watcher);
        (context.defineCacheKeyGenerator ?? context.experimental_defineCacheKeyGenerator)?.(({ id, sourceCode }) => {
          const path = fileOf(id);
          const compiled = path && compiler ? bind(compiler, path, sourceCode) : undefined;
          if (compiled) dev?.record(path!, sourceCode, compiled);
          return compiled && fingerprint(compiled) + compiled.dependencies.files.join();
        });
      },
      hotUpdate(this: { environment: Environment }, { file, modules }: { file: string; modules: object[] }) {
        const outdated = dev?.takeOutdated(file, this.environment) ?? [];
        return outdated.length > 0 ? [...new Set([...modules, ...outdated])] : undefined;
      },
      shouldTransformCachedModule: ({ id }: { id: string }) => compiledFiles.has(fileOf(id) ?? id) || null,
    },
  };
}
