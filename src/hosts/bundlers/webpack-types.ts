// The little that we use of webpack, which is not a dependency.

interface Hook<Argument> {
  tap(name: string, listener: (argument: Argument) => void): void;
}

export interface Loader {
  /** The loader's file is `loader` before it runs, and `path` while it does. */
  readonly loader?: string;
  readonly path?: string;
  readonly ident?: string;
}

export interface LoaderContext {
  readonly loaders: readonly Loader[];
  addDependency(file: string): void;
  addMissingDependency(path: string): void;
  addContextDependency(folder: string): void;
}

interface Compilation {
  readonly errors: Error[];
  readonly fileDependencies: { add(file: string): void };
  readonly missingDependencies: { add(path: string): void };
}

export interface Compiler {
  readonly webpack: { readonly WebpackError: new (message: string) => Error };
  readonly options: {
    readonly context?: string;
    readonly module: { readonly rules: object[] };
    readonly resolve: { extensions?: string[]; readonly extensionAlias?: object };
  };
  readonly hooks: {
    readonly thisCompilation: Hook<Compilation>;
    readonly normalModuleFactory: Hook<{ hooks: { afterResolve: Hook<{ createData: { loaders?: Loader[] } }> } }>;
  };
}
