/** Work shorter than this shows nothing, so that quick commands do not flicker. */
const patience = 400;
const interval = 80;

/**
 * One line on standard error that says what long work is doing. It shows only in a terminal. It has no timer, since
 * the work is mostly synchronous: call `update` as often as you like, and `clear` before printing anything else.
 *
 * @example
 * const progress = new Progress();
 * files.forEach((file, done) => progress.update(`Checking ${file}`, done, files.length));
 * progress.clear();
 */
export class Progress {
  #next = performance.now() + patience;
  #isShown = false;

  constructor(private readonly stream: NodeJS.WriteStream = process.stderr) {}

  /** Whether `update` would show anything now. */
  get isDue(): boolean {
    return this.stream.isTTY === true && performance.now() >= this.#next;
  }

  update(text: string, done?: number, total?: number): void {
    if (this.isDue) this.show(text, done, total);
  }

  /** Shows the line at once, for a step that is known to be long and cannot report as it goes. */
  show(text: string, done?: number, total?: number): void {
    if (!this.stream.isTTY || process.env.TERM === "dumb") return;
    const count = done === undefined ? "" : `[${done}${total === undefined ? "" : `/${total}`}] `;
    // A line that wraps cannot be erased.
    const line = (count + text).replace(/\p{Cc}/gu, " ").slice(0, (this.stream.columns || 80) - 1);
    this.stream.write(`\r${line}\x1b[K`);
    this.#isShown = true;
    this.#next = performance.now() + interval;
  }

  clear(): void {
    if (this.#isShown) this.stream.write("\r\x1b[K");
    this.#isShown = false;
  }
}
