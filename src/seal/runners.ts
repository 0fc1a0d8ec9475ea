// The places where a sealed call leads straight into a test runner's own work.
import { outside } from "../runtime/scope.js";
import { runOutside } from "./loading.js";
import { builtIn, surround, type Callable, type Members, type Realm } from "./node.js";

const adapted = new WeakSet<object>();

function once(owner: unknown, adapt: (owner: object) => void): void {
  if (typeof owner !== "object" || !owner || adapted.has(owner)) return;
  adapted.add(owner);
  adapt(owner);
}

/** The prototype of the class that the loaded CommonJS module `file` exports. */
function loadedClass(file: RegExp, name: string): unknown {
  const { _cache: cache } = builtIn("node:module") as unknown as { _cache: Record<string, NodeJS.Module> };
  const exported = cache[Object.keys(cache).find((path) => file.test(path)) ?? ""]?.exports as Members | undefined;
  return ((exported?.[name] ?? exported) as Members | undefined)?.prototype;
}

/** Mocha goes on to the next test from inside `done`, which would leave the binding in force for all the rest. */
function adaptMocha(runnable: object): void {
  runOutside(runnable, ["resetTimeout", "clearTimeout"]);
  surround(runnable, "run", (proceed, _, self) => {
    const test = self.fn as Callable | undefined;
    if (!test || !self.async) return proceed();
    self.fn = function (this: unknown, done: Callable): unknown {
      self.fn = test;
      return test.call(this, (...args: unknown[]) => outside(() => done(...args)));
    };
    return proceed();
  });
}

/** Adapts the runners that have been loaded. `afterLoad` follows a runner's loading of a module in a scope. */
export function adaptRunners(realm: Realm, afterLoad: () => void): void {
  once(loadedClass(/[\\/]mocha[\\/]lib[\\/]runnable\.c?js$/, "Runnable"), adaptMocha);
  once(loadedClass(/[\\/]jest-runtime[\\/]build[\\/]index\.js$/, "default"), (runtime) => {
    runOutside(runtime, ["requireModuleOrMock", "requireModule", "requireMock", "requireInternalModule"], afterLoad);
    runOutside(runtime, ["_requireResolve", "resolveModule", "linkAndEvaluateModule", "unstable_importModule"]);
  });
  const { executor, moduleRunner } = ((realm as Members).__vitest_mocker__ ?? {}) as Members;
  once(executor ?? moduleRunner, (runner) =>
    runOutside(runner, ["resolveUrl", "dependencyRequest", "cachedRequest", "cachedModule", "import"]),
  );
}
