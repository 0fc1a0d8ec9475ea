#!/usr/bin/env node
import module from "node:module";

// From Node 22.1 this shortens the loading of TypeScript. Cached code would blur a coverage report.
if (!process.env.NODE_V8_COVERAGE && process.env.POLICYBIND_CACHE !== "off") {
  (module as { enableCompileCache?(): unknown }).enableCompileCache?.();
}

// As CommonJS it starts sooner: `import` scans each package for its exports, and loads every part of a built-in.
const load = module.createRequire(import.meta.url);
await (load("../../../cjs/src/cli/program.js") as typeof import("./program.js")).run();
