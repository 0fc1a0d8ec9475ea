import { isIPv6, type AddressInfo } from "node:net";
import { Duplex, type DuplexOptions } from "node:stream";
import { carry } from "../../../src/runtime/scope.js";
import { invalidType, outOfRange } from "../../support/errors.js";
import { nextTurn } from "../../support/turns.js";
import type { Place } from "./errors.js";
import type { Medium } from "./medium.js";

export interface SocketOptions {
  allowHalfOpen?: boolean;
  highWaterMark?: number;
}

export const addressInfo = (place: Place | undefined): AddressInfo | undefined =>
  place?.port === undefined
    ? undefined
    : { address: place.address, family: isIPv6(place.address) ? "IPv6" : "IPv4", port: place.port };

/** Makes a `Duplex`, or gives back `existing`, on which the subclasses then put their fields. */
function Stream(this: Duplex, options: DuplexOptions, existing?: Duplex): Duplex {
  return existing ?? Reflect.construct(Duplex, [options], new.target);
}
Stream.prototype = Duplex.prototype;
const Base = Stream as unknown as new (options: DuplexOptions, existing?: Duplex) => Duplex;

const run = (task: () => void): void => task();

/**
 * The members of `net.Socket` that move no bytes. It extends `Duplex`, because `node:tls` would take a subclass of
 * `net.Socket` for one that has a descriptor.
 */
export abstract class SocketSurface extends Base {
  connecting = false;
  bytesRead = 0;
  timeout: number | undefined;
  protected local: AddressInfo | undefined;
  protected remote: AddressInfo | undefined;
  /** Events run in the context that made the socket, so `rebind` holds in listeners. */
  readonly inContext = carry(run);
  #timer: { ref?(): void; unref?(): void } | undefined;
  #isReferenced = true;

  constructor(
    protected readonly medium: Medium,
    { allowHalfOpen = false, highWaterMark }: SocketOptions,
    existing?: Duplex,
  ) {
    super({ allowHalfOpen, highWaterMark, emitClose: false }, existing);
  }

  /** Runs `task` when the network gets to it. */
  later(task: () => void, label?: string): void {
    nextTurn(() => this.inContext(task), this, label);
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
    if (typeof milliseconds !== "number") throw invalidType("msecs", "of type number", milliseconds);
    if (!(milliseconds >= 0 && milliseconds < Infinity))
      throw outOfRange("msecs", "a non-negative finite number", milliseconds);
    this.timeout = milliseconds;
    if (callback) this[milliseconds === 0 ? "removeListener" : "once"]("timeout", callback);
    this.restartTimer();
    return this;
  }

  protected restartTimer(): void {
    const { clock } = this.medium;
    if (this.#timer !== undefined) clock.clearTimeout(this.#timer as never);
    this.#timer = undefined;
    if (!this.timeout || this.destroyed) return;
    const expire = (): void => this.inContext(() => this.emit("timeout"));
    this.#timer = clock.setTimeout(expire, Math.min(this.timeout, 2 ** 31 - 1)) as object;
    if (!this.#isReferenced) this.unref();
  }
}
