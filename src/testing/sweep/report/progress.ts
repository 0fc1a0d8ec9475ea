import { builtIn, clearRealTimeout, setRealTimeout } from "../../node.js";
import type { SweepResult } from "../options.js";
import { describeCoverage, grouped } from "./coverage.js";

/** In milliseconds. A sweep that is over sooner says nothing. */
const quietFor = { terminal: 1000, log: 10_000 };
const interval = 200;

/** A line that a terminal shows during a long sweep, and the summary that such a sweep ends with anywhere. */
export class Progress {
  readonly #stream = builtIn!("node:process").stderr;
  #timer: ReturnType<typeof setRealTimeout>;
  #place: [stage: string, done: number, of: number] = ["first run", 0, 1];
  #isLong = false;
  #isShown = false;

  constructor(private readonly counts: () => { runs: number; failed: number }) {
    this.#timer = setRealTimeout(() => this.#show(), this.#stream.isTTY ? quietFor.terminal : quietFor.log).unref();
  }

  at(stage: string, done: number, of: number): void {
    this.#place = [stage, done, of];
  }

  #show(): void {
    this.#isLong = true;
    if (!this.#stream.isTTY) return;
    const [stage, done, of] = this.#place;
    const { runs, failed } = this.counts();
    const line = `sweep: ${stage} ${Math.floor((100 * done) / of)}%, ${grouped(runs)} runs, ${grouped(failed)} failed`;
    this.#stream.write(`\r\x1b[K${line.slice(0, (this.#stream.columns || 80) - 1)}`);
    this.#isShown = true;
    this.#timer = setRealTimeout(() => this.#show(), interval).unref();
  }

  stop(): void {
    clearRealTimeout(this.#timer);
    if (this.#isShown) this.#stream.write("\r\x1b[K");
    this.#isShown = false;
  }

  end(result: Required<SweepResult>): SweepResult {
    this.stop();
    if (this.#isLong) this.#stream.write(`The sweep passed.\n${describeCoverage(result)}\n`);
    return result;
  }
}
