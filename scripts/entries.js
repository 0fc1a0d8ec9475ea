// The one list of what the package can be entered by. `node scripts/write-exports.js` puts it into package.json.
const stock = ["fs", "clock", "net", "process", "random", "fetch"];

export const commandLine = "src/cli/main";

/** What `require` gives for these is their default export. */
export const plugins = ["vite", "rollup", "rolldown", "esbuild", "webpack", "next", "bun", "eslint"].map(
  (host) => `src/hosts/${host}`,
);

/** By subpath, the source module without its extension. */
export const publicEntries = {
  ".": "src/index",
  "./transform": "src/hosts/ts-patch/index",
  "./register": "src/hosts/loader/register",
  "./jest": "src/hosts/jest",
  ...Object.fromEntries(plugins.map((module) => [module.replace("src/hosts", "."), module])),
  "./testing": "src/testing/index",
  "./runtime": "src/runtime/index",
  "./seal": "src/seal/index",
  ...Object.fromEntries(
    stock.flatMap((name) => [
      [`./${name}`, `bindings/${name}/policy`],
      [`./${name}/normal`, `bindings/${name}/normal`],
      [`./${name}/mock`, `bindings/${name}/mock`],
    ]),
  ),
  "./system": "bindings/system/policy",
  "./system/mock": "bindings/system/mock",
};
