import { spawn, type ChildProcess } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import type { Writable } from "node:stream";
import { builtFile } from "../../source/own-files.js";
import type { Job, Report } from "./runners/protocol.js";

export interface Outcome {
  /** Nothing if the process ended early. */
  readonly report: Report | undefined;
  readonly status: number | NodeJS.Signals;
}

/** A Node process that waits for one job. */
export class TestProcess {
  readonly #child: ChildProcess;
  readonly #ended: Promise<Outcome["status"]>;

  /** `coverage` is the folder for V8's coverage, if it is being collected. */
  constructor(coverage: string | undefined) {
    const env: NodeJS.ProcessEnv = { ...process.env, ...(coverage && { NODE_V8_COVERAGE: coverage }) };
    // It would make node:test take this for one of an outer run's files.
    delete env.NODE_TEST_CONTEXT;
    this.#child = spawn(process.execPath, ["--enable-source-maps", builtFile("cli/test/runners/main", "esm")], {
      env,
      stdio: ["inherit", "inherit", "inherit", "pipe"],
    });
    this.#ended = new Promise((resolve, reject) => {
      this.#child.on("error", reject).on("exit", (status, signal) => resolve(signal ?? status!));
    });
    // A process that died before it read its job is reported by its status.
    this.#jobPipe.on("error", () => {});
  }

  get #jobPipe(): Writable {
    return this.#child.stdio[3] as Writable;
  }

  async run(job: Job): Promise<Outcome> {
    this.#jobPipe.end(JSON.stringify(job));
    const status = await this.#ended;
    const report = existsSync(job.report) ? (JSON.parse(readFileSync(job.report, "utf8")) as Report) : undefined;
    return { report, status };
  }

  /** Ends it if it is still running, by force if the code under test has a handler that keeps it alive. */
  async stop(): Promise<void> {
    this.#child.kill();
    const force = setTimeout(() => this.#child.kill("SIGKILL"), 2000);
    await this.#ended.finally(() => clearTimeout(force));
    this.#jobPipe.destroy();
  }
}
