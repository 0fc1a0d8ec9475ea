import type { Server } from "node:net";
import { step } from "../../support/turns.js";
import { nodeError, placeName, systemError, type Place } from "./errors.js";
import type { Operation } from "./medium.js";
import type { Pipe } from "./pipe.js";
import { addressInfo, SocketSurface } from "./socket-surface.js";

/** The event of a socket that is being destroyed. It comes at once, where "close" takes a turn. */
export const released = Symbol("released");

type Done = (error?: Error | null) => void;

/** One end of a connection, with the outcomes that TCP on Linux has. */
export class FakeSocket extends SocketSurface {
  /** `failOn` applies to it. */
  isClient = false;
  /** The server that accepted it. */
  server: Server | null = null;
  #pipes: { inbound: Pipe; outbound: Pipe } | undefined;
  /** The other end, for a sweep's timeline. */
  #name = "a local socket";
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
    if (remote) this.#name = placeName(remote);
    this.local = addressInfo(local);
    this.remote = addressInfo(remote);
    inbound.notify = () => this.#schedule();
    // A socket reads from the start, so it notices an end or a reset with no listener for data.
    this.#wantsData = true;
  }

  connect(...args: unknown[]): this {
    this.medium.connect(args, this);
    return this;
  }

  /** Gets ready for a connect. As in Node, a socket that has closed can be used again. */
  startConnecting(): void {
    if (this.destroyed) {
      (this as unknown as { _undestroy(): void })._undestroy();
      this.#pipes = this.#whenConnected = this.local = this.remote = undefined;
      this.#sawEnd = this.#closesWithReset = false;
      this.#bytesSent = this.#bytesAccepted = this.bytesRead = 0;
      // Node's own listener replaces it at the end of a connection.
      this.write = FakeSocket.prototype.write;
    }
    this.isClient = this.connecting = true;
    this.restartTimer();
  }

  get isInUse(): boolean {
    return !this.destroyed && (this.connecting || this.#pipes !== undefined);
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

  override _write(chunk: Buffer | string, encoding: BufferEncoding, done: Done): void {
    this._writev([{ chunk, encoding }], done);
  }

  override _writev(chunks: { chunk: Buffer | string; encoding: BufferEncoding }[], done: Done): void {
    // A copy, since the caller may reuse its buffer.
    const bytes = Buffer.concat(
      chunks.map(({ chunk, encoding }) => (typeof chunk === "string" ? Buffer.from(chunk, encoding) : chunk)),
    );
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
      // Bytes for a closed socket are answered with a reset.
      inbound.notify = () =>
        this.later(() => {
          if (inbound.size === 0 || outbound.reset) return;
          outbound.reset = true;
          outbound.notify();
        });
      outbound.dropExcess();
      if (this.#closesWithReset || inbound.size > 0) outbound.reset = true;
      else outbound.ended = true;
      outbound.notify();
    }
    done(error);
    this.emit(released);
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
    const code = this.isClient ? this.medium.fault(operation) : undefined;
    if (code) this.#closesWithReset = true;
    return code;
  }

  #schedule(): void {
    if (this.#isScheduled || !this.#pipes) return;
    this.#isScheduled = true;
    this.later(
      () => {
        this.#isScheduled = false;
        if (!this.connecting && this.#pipes) this.#receive(this.#pipes);
      },
      this.#pipes.inbound.size > 0 ? `data from ${this.#name} arrives` : undefined,
    );
  }

  #receive({ inbound, outbound }: { inbound: Pipe; outbound: Pipe }): void {
    if (inbound.abandoned) return;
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
    const most = Math.min(this.medium.packetSize, inbound.size);
    const verdict = step({ device: "network", name: "recv", target: this.#name, bytes: most });
    const bytes = inbound.read(verdict?.limit ?? most);
    this.bytesRead += bytes.length;
    this.restartTimer();
    this.#wantsData = false;
    if (this.push(bytes)) this.#wantsData = true;
    this.#schedule();
  }
}
