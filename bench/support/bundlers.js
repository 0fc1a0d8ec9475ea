import { policybind } from "./project.js";

export const bundleFile = "dist/main.js";

/** Node's arguments for bundling src/main.ts with policybind. */
export const policybindBuild = (...flags) => [policybind, "build", "src/main.ts", "--outfile", bundleFile, ...flags];

/** The same with esbuild's API. */
export function esbuildBuild(options = {}) {
  const all = { entryPoints: ["src/main.ts"], outfile: bundleFile, bundle: true, format: "esm", platform: "node" };
  return ["--eval", `require("esbuild").build(${JSON.stringify({ ...all, ...options })})`];
}
