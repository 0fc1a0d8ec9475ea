import { mkdirSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { installRoot } from "../../hosts/cache/store.js";
import { TestProcess } from "./process.js";

const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

function makeFolder(projectFolder: string): string {
  try {
    // From here, an `import()` whose argument is computed still finds the project's packages.
    const parent = join(installRoot(projectFolder), "node_modules/.cache");
    mkdirSync(parent, { recursive: true });
    return mkdtempSync(join(parent, "policybind-test-"));
  } catch {
    return mkdtempSync(join(tmpdir(), "policybind-test-"));
  }
}

/** The folder and the processes of one test run. None outlives it, even if the command is interrupted. */
export class Stage {
  readonly folder: string;
  /** Where the processes leave V8's coverage, if it is being collected. */
  readonly coverage: string | undefined;
  /** The run has been given up, so a killed test process is no news. */
  isStopped = false;
  /** The command is about to end by a signal. */
  isInterrupted = false;
  readonly #processes: TestProcess[] = [];
  #spare: TestProcess | undefined;

  constructor(
    projectFolder: string,
    private readonly name: string | undefined,
  ) {
    this.folder = realpathSync.native(makeFolder(projectFolder));
    this.coverage = process.env.NODE_V8_COVERAGE ? join(this.folder, "coverage") : undefined;
    for (const signal of signals) process.on(signal, this.#interrupt);
    this.#spare = this.takeProcess(true);
  }

  /** `isFirst` says that nothing else is printing, so that the process can have the terminal. */
  takeProcess(isFirst: boolean): TestProcess {
    const taken = this.#spare ?? new TestProcess({ coverage: this.coverage, name: this.name, isFirst });
    if (taken !== this.#spare) this.#processes.push(taken);
    this.#spare = undefined;
    return taken;
  }

  async stopProcesses(): Promise<void> {
    this.isStopped = true;
    await Promise.all(this.#processes.map((one) => one.stop()));
  }

  async close(): Promise<void> {
    await this.stopProcesses();
    rmSync(this.folder, { recursive: true, force: true });
    for (const signal of signals) process.off(signal, this.#interrupt);
  }

  readonly #interrupt = (signal: NodeJS.Signals): void => {
    if (this.isInterrupted) return;
    this.isInterrupted = true;
    void this.close().then(() => process.kill(process.pid, signal));
  };
}
