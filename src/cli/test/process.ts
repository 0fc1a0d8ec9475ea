import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import type { Writable } from "node:stream";
import { pathToFileURL } from "node:url";
import { orNothing } from "../../source/files.js";
import { builtFile } from "../../source/own-files.js";
import { textOf } from "../locations.js";
import type { Job, Report } from "./runners/protocol.js";

export interface Outcome {
  /** Nothing if the process ended early. */
  readonly report: Report | undefined;
  readonly status: number | NodeJS.Signals;
}

interface Options {
  /** The folder for V8's coverage, if it is being collected. */
  readonly coverage: string | undefined;
  /** The pattern for the names of the tests. */
  readonly name: string | undefined;
  /** Otherwise what it prints is held back until `show`. */
  readonly isFirst: boolean;
}

/** A Node process that waits for one job. */
export class TestProcess {
  readonly #child: ChildProcess;
  readonly #ended: Promise<Outcome["status"]>;
  readonly #held: [NodeJS.WriteStream, Buffer][] = [];
  #isShown = false;

  constructor({ coverage, name, isFirst }: Options) {
    const env: NodeJS.ProcessEnv = { ...process.env, ...(coverage && { NODE_V8_COVERAGE: coverage }) };
    // It would make node:test take this for one of an outer run's files.
    delete env.NODE_TEST_CONTEXT;
    // Node would want a destination for each reporter, ours too.
    env.NODE_OPTIONS &&= env.NODE_OPTIONS.replace(/--test-reporter(?:-destination)?[= ]\S+/g, "");
    if (!isFirst && process.stdout.isTTY && process.stdout.hasColors()) env.FORCE_COLOR ??= "1";
    const main = builtFile("cli/test/runners/main", "esm");
    const flags = ["--enable-source-maps", `--test-reporter=${pathToFileURL(main).href}`];
    if (name !== undefined) flags.push(`--test-name-pattern=/${name}/`);
    const output = isFirst ? "inherit" : "pipe";
    this.#child = spawn(process.execPath, [...flags, main], {
      env,
      stdio: [isFirst ? "inherit" : "ignore", output, output, "pipe"],
    });
    for (const stream of ["stdout", "stderr"] as const) {
      this.#child[stream]?.on("data", (chunk: Buffer) => {
        this.#held.push([process[stream], chunk]);
        if (this.#isShown) this.show();
      });
    }
    this.#ended = new Promise((resolve, reject) => {
      this.#child.on("error", reject).on("exit", (status, signal) => resolve(signal ?? status!));
    });
    // A process that died before it read its job is reported by its status.
    this.#jobPipe.on("error", () => {});
  }

  get #jobPipe(): Writable {
    return this.#child.stdio[3] as Writable;
  }

  /** Prints what it has printed, and from now on what it prints. */
  show(): void {
    this.#isShown = true;
    for (const [stream, chunk] of this.#held.splice(0)) stream.write(chunk);
  }

  async run(job: Job): Promise<Outcome> {
    this.#jobPipe.end(JSON.stringify(job));
    const drained = [this.#child.stdout, this.#child.stderr].map((stream) => stream && once(stream, "close"));
    const [status] = await Promise.all([this.#ended, ...drained]);
    return { report: orNothing(() => JSON.parse(textOf(job.report)) as Report), status };
  }

  /** Ends it if it is still running, by force if the code under test has a handler that keeps it alive. */
  async stop(): Promise<void> {
    this.#child.kill();
    const force = setTimeout(() => this.#child.kill("SIGKILL"), 2000);
    await this.#ended.finally(() => clearTimeout(force));
    for (const stream of this.#child.stdio) stream?.destroy();
  }
}
