// node --import policybind/register src/main.ts
import Module from "node:module";
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { isMainThread, parentPort } from "node:worker_threads";
import { createDiagnostic, formatDiagnostic, positionIn, type Diagnostic } from "../../source/diagnostic.js";
import { findUp } from "../../source/find-up.js";
import { builtFile } from "../../source/own-files.js";
import { CachedCompiler, type Configuration } from "../cached-compiler.js";
import { catalogue } from "../catalogue.js";
import { nearestManifest } from "../shared/project.js";
import { loadSeal, refuseSealing, sealEnvironment } from "../shared/seal.js";
import { hookRequire } from "./commonjs.js";
import type { HookData } from "./hooks.js";
import { importHooks, type Hooks } from "./imports.js";
import { chooseProject } from "./project.js";
import { Scripts } from "./scripts.js";
import { watcher } from "./watcher.js";

// Node repeats `--require` in the thread where it runs hooks, which would then wait for itself.
if (isMainThread || parentPort) start();

/** These hooks run in the middle of whatever imports, and a sealed call's fakes must not serve them. */
function unsealed({ resolve, load }: Hooks): Hooks {
  const outside = <Value>(work: () => Value): Value =>
    ((globalThis as Record<symbol, typeof outside | undefined>)[Symbol.for("policybind.unsealed")] ?? ((run) => run()))(
      work,
    );
  return { resolve: (...args) => outside(() => resolve(...args)), load: (...args) => outside(() => load(...args)) };
}

/** Deno's own API, and its copies of Node's, are out of the seal's reach. */
function denoObstacles(configuration: Configuration): Diagnostic[] {
  const folder = dirname(process.argv[1] ?? ".");
  if (nearestManifest(folder).type !== "commonjs") return refuseSealing(configuration, "Deno");
  return [createDiagnostic(catalogue.denoCommonJs, positionIn(findUp("package.json", folder)!, "", 0), {})];
}

function start(): void {
  const project = chooseProject();
  const compiler = new CachedCompiler({ project });
  for (const obstacle of process.versions.deno ? denoObstacles(compiler.configuration) : []) {
    // After an error that was only thrown, `deno test` would go on to run the tests unbound.
    console.error(formatDiagnostic(obstacle));
    process.exit(1);
  }
  const { watch, port } = watcher();
  const scripts = new Scripts(compiler, watch);
  const { registerHooks } = Module as { registerHooks?(hooks: Hooks): unknown };
  process.setSourceMapsEnabled?.(true);
  hookRequire(scripts);
  if (registerHooks) registerHooks(unsealed(importHooks(scripts)));
  else {
    // The ES module, whichever build this is: Node imports it.
    const hooks = pathToFileURL(builtFile("hosts/loader/hooks", "esm"));
    Module.register<HookData>(hooks, { data: { project, port }, transferList: port ? [port] : [] });
  }
  const { settings } = compiler.configuration;
  if (!settings.sealed) return;
  Object.assign(process.env, sealEnvironment(settings));
  loadSeal();
}
