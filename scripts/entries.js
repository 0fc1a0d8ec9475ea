// The one list of what the package can be entered by. `node scripts/write-exports.js` puts it into package.json.
const stock = ["fs", "clock", "net", "process", "random", "fetch"];

/** By subpath, the source module without its extension. */
export const publicEntries = {
  ".": "src/index",
  "./transform": "src/hosts/ts-patch/index",
  "./register": "src/hosts/loader/register",
  ...Object.fromEntries(
    ["vite", "rollup", "rolldown", "esbuild", "webpack", "jest", "next", "bun", "eslint"].map((host) => [
      `./${host}`,
      `src/hosts/${host}`,
    ]),
  ),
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
