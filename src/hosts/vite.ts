import { dirname } from "node:path";
import { formatDiagnostic } from "../source/diagnostic.js";
import { builtFile } from "../source/own-files.js";
import { absolutePath, isInstalled } from "../source/paths.js";
import { checkConditions, type ViteResolving } from "./bundlers/conditions.js";
import { DevServer, type Environment, type Server } from "./bundlers/dev-server.js";
import { allPaths, fileOf, name, rollupLikePlugin, watchAll } from "./bundlers/rollup-like.js";
import { CachedCompiler } from "./cached-compiler.js";
import { bind, fingerprint } from "./shared/bind.js";
import { failOn } from "./shared/failure.js";
import { findProject, type Options } from "./shared/project.js";
import { refuseSealing, sealEnvironment } from "./shared/seal.js";
import { isSource } from "./shared/sources.js";

interface TestConfig {
  setupFiles?: string | string[];
  env?: Record<string, string>;
  sequence?: { setupFiles?: string };
  readonly browser?: { readonly enabled?: boolean };
}

interface Config extends ViteResolving {
  readonly logger: { warnOnce(message: string): void };
  readonly root: string;
  readonly configFile: string | undefined;
  readonly plugins: readonly { readonly name: string; readonly api?: unknown }[];
  test?: TestConfig;
}

type DefineKey = (generate: (module: { id: string; sourceCode: string }) => string | undefined) => void;

interface VitestContext {
  readonly vitest: { readonly vite: Server };
  readonly project: { readonly config: TestConfig };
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
  return create(() => options, false);
}

function sealTests({ configuration }: CachedCompiler, test: TestConfig): void {
  if (!configuration.settings.sealed) return;
  if (test.browser?.enabled) failOn(refuseSealing(configuration, "a browser"));
  test.setupFiles = [...new Set([absolutePath(builtFile("seal/index", "esm")), test.setupFiles ?? []].flat())];
  test.env = { ...test.env, ...sealEnvironment(configuration.settings) };
  // They would otherwise load side by side.
  (test.sequence ??= {}).setupFiles = "list";
}

function create(options: () => Options | undefined, isForWorkers: boolean): { name: string } {
  const api = {};
  let project: string | undefined;
  let compiler: CachedCompiler | undefined;
  let dev: DevServer | undefined;
  let root: string;
  let isVitest = false;

  const plugin = {
    ...rollupLikePlugin({
      title: "Vite",
      compiler: () => compiler,
      // A development server must do its own reading, since that is where it applies `server.fs`.
      mayLoad: () => !dev || isVitest,
      seals: () => isVitest,
      watch(context, compiled, path, text) {
        if (!dev) return watchAll(context, allPaths(compiled.dependencies));
        dev.record(path, text, compiled);
        // This is how Vitest learns which tests to run again.
        for (const file of isVitest ? compiled.dependencies.files : []) {
          if (!isInstalled(file)) context.addWatchFile(file);
        }
      },
    }),
    api,
    // A build gives workers none of the page's plugins.
    config: () => (isForWorkers ? null : { worker: { plugins: () => [create(() => ({ project }), true)] } }),
    configResolved(config: Config) {
      // Where configurations have been merged, the last one's plugin wins.
      if (config.plugins.findLast((plugin) => plugin.name === name)?.api !== api) return;
      ({ root } = config);
      // Not `mode`: a build with `--mode test` is often for a staging server, where mocks have no place.
      isVitest = config.plugins.some((plugin) => /^vitest(?::|$)/.test(plugin.name));
      const folder = options()?.project && config.configFile ? dirname(config.configFile) : root;
      project = findProject(options(), folder, isVitest);
      compiler = new CachedCompiler({ project });
      if (!isVitest) return;
      // Before 3.1, Vitest has no hook of its own.
      sealTests(compiler, (config.test ??= {}));
      for (const warning of checkConditions(compiler.configuration, config))
        config.logger.warnOnce(formatDiagnostic(warning));
    },
    configureServer(server: Server) {
      dev = compiler && new DevServer(compiler, server, root);
    },
    configureVitest(context: VitestContext) {
      if (compiler) sealTests(compiler, context.project.config);
      // Each of Vitest's projects has a server, but only the main one watches.
      dev?.listen(context.vitest.vite.watcher);
      (context.defineCacheKeyGenerator ?? context.experimental_defineCacheKeyGenerator)?.(({ id, sourceCode }) => {
        const path = fileOf(id);
        if (!path || !compiler) return undefined;
        const compiled = bind(compiler, path, sourceCode);
        dev?.record(path, sourceCode, compiled);
        return fingerprint(compiled) + compiled.dependencies.files.join();
      });
    },
    hotUpdate(this: { environment: Environment }, { file, modules }: { file: string; modules: object[] }) {
      const outdated = dev?.takeOutdated(file, this.environment) ?? [];
      return outdated.length > 0 ? [...new Set([...modules, ...outdated])] : undefined;
    },
    shouldTransformCachedModule: ({ id }: { id: string }) => isSource(fileOf(id) ?? "") || null,
  };
  return plugin;
}
