import { createRequire } from "node:module";

type Esbuild = typeof import("esbuild");

let started: Esbuild | undefined;

/** esbuild, with its process started. Call it early, so that the start overlaps other work. */
export function startEsbuild(): Esbuild {
  if (started) return started;
  // `import` would first scan the whole of this CommonJS package for its exports.
  started = createRequire(import.meta.filename)("esbuild") as Esbuild;
  // A build keeps most of what it allocates, so Go's usual pace of collection takes a fifth of the time for little.
  const isChosen = process.env.GOGC !== undefined;
  if (!isChosen) process.env.GOGC = "300";
  void started.initialize({});
  if (!isChosen) delete process.env.GOGC;
  return started;
}
