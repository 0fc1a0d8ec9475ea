import { createRequire } from "node:module";

// `import` would first scan the whole of this CommonJS package for its exports.
export const esbuild = createRequire(import.meta.filename)("esbuild") as typeof import("esbuild");
