/** What a test process is to run. It comes as JSON on descriptor 3, once the bundle is written. */
export interface Job {
  readonly runner: "uvu" | "node";
  readonly bundle: string;
  /** The URL of the project's own uvu. */
  readonly uvu: string | undefined;
  readonly files: readonly { readonly path: string; readonly name: string }[];
  /** For a sealed run, the variables that the seal reads. */
  readonly seal: Readonly<Record<string, string>> | undefined;
  /** Where to write the `Report`. Without one, the process did not get to the end, whatever its exit status. */
  readonly report: string;
}

export interface Report {
  readonly failed: boolean;
  /** How many tests came to each end. */
  readonly counts: Record<"pass" | "fail" | "skipped" | "todo", number>;
  /** What went wrong, to be printed after all the files. */
  readonly failures?: string;
  /** The files that loaded, but declared no test. */
  readonly empty: readonly string[];
}

/** What the bundle exports: for each test file, a function that evaluates it. */
export interface BundleExports {
  readonly files: Readonly<Record<string, () => Promise<unknown>>>;
}
