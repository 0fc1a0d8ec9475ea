/** One direction of a connection: what a kernel would hold between a writer and a reader. */
export class Pipe {
  /** Everything that was ever written. */
  readonly history: Buffer[] = [];
  /** The writer has sent FIN. */
  ended = false;
  /** The writer has sent RST. */
  reset = false;
  /** The reader has closed its socket. */
  abandoned = false;
  /** Tells the reader that there is something new. */
  notify: () => void = () => {};

  readonly #chunks: Buffer[] = [];
  #size = 0;
  #waiting: (() => void) | undefined;

  constructor(private readonly capacity: number) {}

  get size(): number {
    return this.#size;
  }

  /** Calls `accepted` once all of `bytes` fits. */
  write(bytes: Buffer, accepted: () => void): void {
    this.history.push(bytes);
    if (bytes.length > 0) this.#chunks.push(bytes);
    this.#size += bytes.length;
    this.notify();
    if (this.#size <= this.capacity) accepted();
    else this.#waiting = accepted;
  }

  /** Like TCP, it joins and splits writes. */
  read(most: number): Buffer {
    const bytes = Buffer.alloc(Math.min(most, this.capacity, this.#size));
    let used = 0;
    for (let filled = 0; filled < bytes.length;) {
      const chunk = this.#chunks[used]!;
      const copied = chunk.copy(bytes, filled);
      filled += copied;
      if (copied === chunk.length) used++;
      else this.#chunks[used] = chunk.subarray(copied);
    }
    this.#chunks.splice(0, used);
    this.#size -= bytes.length;
    if (this.#size <= this.capacity) this.#release();
    return bytes;
  }

  /** What did not fit was never sent. */
  dropExcess(): void {
    this.#waiting = undefined;
    if (this.#size <= this.capacity) return;
    this.#chunks.splice(0, Infinity, Buffer.concat(this.#chunks, this.capacity));
    this.#size = this.capacity;
  }

  #release(): void {
    const waiting = this.#waiting;
    this.#waiting = undefined;
    waiting?.();
  }
}
