import { existsSync } from "node:fs";
import { builtFile } from "../source/own-files.js";
import { compilerVersion } from "./cache/version.js";
import { findProject, type Options } from "./shared/project.js";

// The little that we use of Next, which is not a dependency.

interface WebpackConfig {
  readonly module: { readonly rules: object[] };
}

interface Config {
  readonly typescript?: { readonly tsconfigPath?: string };
  readonly turbopack?: { readonly rules?: Record<string, unknown> };
  readonly webpack?: ((config: WebpackConfig, context: unknown) => WebpackConfig) | null;
}

const sources = "*.{ts,tsx,mts,cts,js,jsx,mjs}";

function extend(config: Config, options: Options | undefined): Config {
  const { typescript, turbopack, webpack } = config;
  // `next build apps/web` leaves the current folder as it is.
  const folder = process.argv.slice(2).find((path) => existsSync(`${path}/tsconfig.json`)) ?? process.cwd();
  const project = findProject({ project: typescript?.tsconfigPath, ...options }, folder);
  // The version is there for Next's caches, which are keyed on a loader's options.
  const loader = {
    loader: builtFile("hosts/bundlers/webpack-loader", "cjs"),
    options: { project, version: compilerVersion() },
  };
  const rule = { condition: { any: [{ not: "foreign" }, { path: /\.[cm]?tsx?$/ }] }, loaders: [loader] };
  return {
    ...config,
    turbopack: {
      ...turbopack,
      rules: { ...turbopack?.rules, [sources]: [turbopack?.rules?.[sources] ?? [], rule].flat() },
    },
    webpack(given, context) {
      const result = webpack ? webpack(given, context) : given;
      const test = { or: [/\.[cm]?tsx?$/, { and: [/\.[cm]?jsx?$/], not: /[\\/]node_modules[\\/]/ }] };
      result.module.rules.push({ test, enforce: "pre", use: loader });
      return result;
    },
  };
}

function wrap(config: unknown, options: Options | undefined): unknown {
  if (typeof config === "function") return (...args: unknown[]) => wrap(config(...args), options);
  return config instanceof Promise
    ? config.then((settled) => wrap(settled, options))
    : extend(config as Config, options);
}

/**
 * Wraps a Next configuration, or a function or promise that gives one. It serves Turbopack and webpack alike.
 *
 * @example
 * export default withPolicybind({ reactStrictMode: true });
 */
export default function withPolicybind<Given extends object>(config: Given = {} as Given, options?: Options): Given {
  return wrap(config, options) as Given;
}
