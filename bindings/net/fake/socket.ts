import { nodeError, systemError, type Place } from "./errors.js";
import type { Operation } from "./network.js";
import type { Pipe } from "./pipe.js";
import { addressInfo, SocketSurface } from "./socket-surface.js";

type Done = (error?: Error | null) => void;

/** One end of a connection, with the outcomes that TCP on Linux has. */
export class FakeSocket extends SocketSurface {
  /** `failOn` applies to it. */
  isClient = false;
  #pipes: { inbound: Pipe; outbound: Pipe } | undefined;
  #wantsData = false;
  #isScheduled = false;
  #sawEnd = false;
  #closesWithReset = false;
  #bytesSent = 0;
  #bytesAccepted = 0;
  /** The write or shutdown that waits for the connection, or for room in it. */
  #unfinished: Done | undefined;
  #whenConnected: (() => void) | undefined;

  get bytesWritten(): number {
    return Math.max(this.#bytesSent, this.#bytesAccepted + this.writableLength);
  }

  attach(inbound: Pipe, outbound: Pipe, local: Place | undefined, remote: Place | undefined): void {
    this.#pipes = { inbound, outbound };
    this.local = addressInfo(local);
    this.remote = addressInfo(remote);
    inbound.notify = () => this.#schedule();
    // A socket reads from the start, so it notices an end or a reset with no listener for data.
    this.#wantsData = true;
  }

  connected(): void {
    if (this.destroyed) return;
    this.connecting = false;
    this.restartTimer();
    this.#whenConnected?.();
    this.emit("connect");
    this.emit("ready");
    this.#schedule();
  }

  resetAndDestroy(): this {
    if (this.connecting) return this.once("connect", () => this.resetAndDestroy());
    this.#closesWithReset = true;
    return this.destroy();
  }

  override write(chunk: unknown, encoding?: BufferEncoding | Done, callback?: Done): boolean {
    if (this.allowHalfOpen || !this.readableEnded || !this.writableEnded) {
      return super.write(chunk, encoding as BufferEncoding, callback);
    }
    const error = nodeError("EPIPE", "This socket has been ended by the other party");
    const done = typeof encoding === "function" ? encoding : callback;
    if (done) this.later(() => done(error));
    this.destroy(error);
    return false;
  }

  override _read(): void {
    this.#wantsData = true;
    this.#schedule();
  }

  override _writev(chunks: { chunk: Buffer }[], done: Done): void {
    // A copy, since the caller may reuse its buffer.
    const bytes = Buffer.concat(chunks.map(({ chunk }) => chunk));
    this.#onceConnected(done, ({ inbound, outbound }) => {
      const code = inbound.reset ? this.#resetCode() : this.#fault("write");
      if (code) return this.#finish(systemError(code, "write"));
      this.restartTimer();
      this.#bytesSent += bytes.length;
      let isImmediate = true;
      outbound.write(bytes, () => (isImmediate ? this.#finish() : this.later(() => this.#finish())));
      isImmediate = false;
    });
  }

  override _final(done: Done): void {
    this.#onceConnected(done, ({ outbound }) => {
      this.later(() => this.#finish());
      outbound.ended = true;
      outbound.notify();
    });
  }

  override _destroy(error: Error | null, done: Done): void {
    const wasConnecting = this.connecting;
    this.connecting = false;
    this.restartTimer();
    if (this.#pipes) {
      const { inbound, outbound } = this.#pipes;
      inbound.abandoned = true;
      outbound.dropExcess();
      if (this.#closesWithReset || inbound.size > 0) outbound.reset = true;
      else outbound.ended = true;
      outbound.notify();
    }
    done(error);
    this.later(() => {
      const closed = "Socket closed before the connection was established";
      this.#finish(wasConnecting ? nodeError("ERR_SOCKET_CLOSED_BEFORE_CONNECTION", closed) : undefined);
      this.emit("close", error !== null);
    });
  }

  #onceConnected(done: Done, action: (pipes: { inbound: Pipe; outbound: Pipe }) => void): void {
    this.#unfinished = done;
    if (this.connecting) this.#whenConnected = () => action(this.#pipes!);
    else action(this.#pipes!);
  }

  #finish(error?: Error): void {
    const done = this.#unfinished;
    this.#unfinished = undefined;
    this.#bytesAccepted = this.#bytesSent;
    done?.(error);
  }

  #resetCode(): string {
    return this.#pipes!.inbound.ended ? "EPIPE" : "ECONNRESET";
  }

  #fault(operation: Operation): string | undefined {
    const code = this.isClient ? this.network.fault(operation) : undefined;
    if (code) this.#closesWithReset = true;
    return code;
  }

  #schedule(): void {
    if (this.#isScheduled || !this.#pipes) return;
    this.#isScheduled = true;
    this.later(() => {
      this.#isScheduled = false;
      if (!this.connecting) this.#receive(this.#pipes!);
    });
  }

  #receive({ inbound, outbound }: { inbound: Pipe; outbound: Pipe }): void {
    if (inbound.abandoned) {
      // Bytes for a closed socket are answered with a reset.
      if (inbound.size === 0 || outbound.reset) return;
      outbound.reset = true;
      return outbound.notify();
    }
    if (inbound.reset && this.#unfinished && !outbound.ended) {
      return this.#finish(systemError(this.#resetCode(), "write"));
    }
    if (!this.#wantsData || this.#sawEnd) return;
    if (inbound.size > 0) return this.#deliver(inbound);
    if (inbound.ended) {
      this.#sawEnd = true;
      this.push(null);
      this.read(0);
    } else if (inbound.reset) this.destroy(systemError("ECONNRESET", "read"));
  }

  #deliver(inbound: Pipe): void {
    const code = this.#fault("read");
    if (code) return void this.destroy(systemError(code, "read"));
    const bytes = inbound.read(this.network.packetSize);
    this.bytesRead += bytes.length;
    this.restartTimer();
    this.#wantsData = false;
    if (this.push(bytes)) this.#wantsData = true;
    this.#schedule();
  }
}
