// The places where a sealed call leads straight into a test runner's own work.
import { outside } from "../runtime/scope.js";
import { runOutside } from "./loading.js";
import { builtIn, replace, surround, type Callable, type Members, type Realm } from "./node.js";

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

/** Mocha may be an ES module, and may be loaded after the seal, so it is found from the program that is running. */
function mochaRunnable(): unknown {
  const { existsSync, realpathSync } = builtIn("node:fs");
  const main = process.argv[1] ?? "";
  const root = /mocha/.test(main) && existsSync(main) && /^.*node_modules[\\/]mocha[\\/]/.exec(realpathSync(main))?.[0];
  const file = root && `${root}lib/runnable.js`;
  if (!file || !existsSync(file)) return loadedClass(/[\\/]mocha[\\/]lib[\\/]runnable\.js$/, "Runnable");
  const exported = builtIn("node:module").createRequire(file)(file) as Members;
  return ((exported.Runnable ?? exported) as Members).prototype;
}

/** Jest answers `import()` itself, through an option of node:vm. */
function adaptImports(): void {
  const vm = builtIn("node:vm") as unknown as Members;
  const adapt = (args: unknown[]): unknown[] =>
    args.map((options) => {
      const load = (options as Members | undefined)?.importModuleDynamically;
      if (typeof load !== "function") return options;
      return {
        ...(options as object),
        importModuleDynamically: (...given: unknown[]) => outside(() => load(...given)),
      };
    });
  surround(vm, "compileFunction", (proceed, args) => proceed(adapt(args)));
  for (const name of ["Script", "SourceTextModule"].filter((one) => vm[one])) {
    const construct = (Real: Callable, args: unknown[], target: object): object =>
      Reflect.construct(Real, adapt(args), target as Callable) as object;
    replace(vm, name, new Proxy(vm[name] as Callable, { construct }));
  }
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

/** Adapts the runners that have been loaded. `afterLoad` follows a runner's loading of a module. */
export function adaptRunners(realm: Realm, afterLoad: () => void): void {
  once(outside(mochaRunnable), adaptMocha);
  once(loadedClass(/[\\/]jest-runtime[\\/]build[\\/]index\.js$/, "default"), (runtime) => {
    runOutside(runtime, ["requireModuleOrMock", "requireModule", "requireMock", "requireInternalModule"], afterLoad);
    adaptImports();
  });
  const { executor, moduleRunner } = ((realm as Members).__vitest_mocker__ ?? {}) as Members;
  once(executor ?? moduleRunner, (runner) =>
    runOutside(runner, ["resolveUrl", "dependencyRequest", "cachedRequest", "cachedModule", "import"]),
  );
}
