import { AsyncResource } from "node:async_hooks";
import { isIPv6, type AddressInfo } from "node:net";
import { Duplex } from "node:stream";
import { nodeError, type Place } from "./errors.js";
import type { Network } from "./network.js";

export interface SocketOptions {
  allowHalfOpen?: boolean;
  highWaterMark?: number;
}

export const addressInfo = (place: Place | undefined): AddressInfo | undefined =>
  place?.port === undefined
    ? undefined
    : { address: place.address, family: isIPv6(place.address) ? "IPv6" : "IPv4", port: place.port };

/**
 * The members of `net.Socket` that move no bytes. It extends `Duplex`, because `node:tls` would take a subclass of
 * `net.Socket` for one that has a descriptor.
 */
export abstract class SocketSurface extends Duplex {
  connecting = false;
  bytesRead = 0;
  timeout: number | undefined;
  protected local: AddressInfo | undefined;
  protected remote: AddressInfo | undefined;
  /** Events run in the context that made the socket, so `rebind` holds in listeners. */
  readonly #context = new AsyncResource("FakeSocket");
  #timer: { ref?(): void; unref?(): void } | undefined;
  #isReferenced = true;

  constructor(
    protected readonly network: Network,
    { allowHalfOpen = false, highWaterMark }: SocketOptions,
  ) {
    super({ allowHalfOpen, highWaterMark, emitClose: false });
  }

  /** Runs `task` when the network gets to it. */
  later(task: () => void): void {
    this.network.tasks.post(() => this.inContext(task));
  }

  inContext(task: () => void): void {
    this.#context.runInAsyncScope(task);
  }

  get pending(): boolean {
    return this.connecting || this.destroyed;
  }

  get readyState(): string {
    if (this.connecting) return "opening";
    if (this.readable) return this.writable ? "open" : "readOnly";
    return this.writable ? "writeOnly" : "closed";
  }

  get bufferSize(): number {
    return this.writableLength;
  }

  get localAddress(): string | undefined {
    return this.local?.address;
  }

  get localFamily(): string | undefined {
    return this.local?.family;
  }

  get localPort(): number | undefined {
    return this.local?.port;
  }

  get remoteAddress(): string | undefined {
    return this.remote?.address;
  }

  get remoteFamily(): string | undefined {
    return this.remote?.family;
  }

  get remotePort(): number | undefined {
    return this.remote?.port;
  }

  address(): AddressInfo | object {
    return { ...this.local };
  }

  connect(): never {
    throw nodeError("ERR_METHOD_NOT_IMPLEMENTED", "A fake socket connects only once. Call the policy's connect().");
  }

  destroySoon(): void {
    if (this.writable) this.end();
    if (this.writableFinished) this.destroy();
    else this.once("finish", () => this.destroy());
  }

  setNoDelay(): this {
    return this;
  }

  setKeepAlive(): this {
    return this;
  }

  ref(): this {
    this.#isReferenced = true;
    this.#timer?.ref?.();
    return this;
  }

  unref(): this {
    this.#isReferenced = false;
    this.#timer?.unref?.();
    return this;
  }

  setTimeout(milliseconds: number, callback?: () => void): this {
    if (this.destroyed) return this;
    this.timeout = milliseconds;
    if (callback) this[milliseconds === 0 ? "removeListener" : "once"]("timeout", callback);
    this.restartTimer();
    return this;
  }

  protected restartTimer(): void {
    const { clock } = this.network;
    if (this.#timer !== undefined) clock.clearTimeout(this.#timer as never);
    this.#timer = undefined;
    if (!this.timeout || this.destroyed) return;
    this.#timer = clock.setTimeout(() => this.inContext(() => this.emit("timeout")), this.timeout) as object;
    if (!this.#isReferenced) this.unref();
  }
}
