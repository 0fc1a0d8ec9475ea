import { AsyncResource } from "node:async_hooks";
import { EventEmitter } from "node:events";
import type { AddressInfo, ServerOpts } from "node:net";
import { parseTarget } from "./dialer.js";
import { checkPort, nodeError, systemError, type Place } from "./errors.js";
import type { Listener, Listeners } from "./listeners.js";
import type { Network } from "./network.js";
import type { Resolver } from "./resolver.js";
import { addressInfo } from "./socket-surface.js";
import { FakeSocket } from "./socket.js";

/** `net.Server`, in memory. */
export class FakeServer extends EventEmitter {
  maxConnections: number | undefined;
  readonly #options: ServerOpts;
  readonly #sockets = new Set<FakeSocket>();
  #context = new AsyncResource("FakeServer");
  #place: Place | undefined;
  /** Counts calls of `listen` and `close`, so that a look-up that either overtakes is dropped. */
  #generation = 0;
  #isClosing = false;

  constructor(
    private readonly network: Network,
    private readonly resolver: Resolver,
    private readonly places: Listeners,
    args: readonly unknown[],
  ) {
    super();
    this.#options = (typeof args[0] === "object" && args[0]) || {};
    const listener = args.find((arg) => typeof arg === "function");
    if (listener) this.on("connection", listener as () => void);
  }

  get listening(): boolean {
    return this.#place !== undefined;
  }

  address(): AddressInfo | string | null {
    return addressInfo(this.#place) ?? this.#place?.address ?? null;
  }

  listen(...args: unknown[]): this {
    if (this.listening) {
      throw nodeError("ERR_SERVER_ALREADY_LISTEN", "Listen method has been called more than once without closing.");
    }
    const { target, callback } = parseTarget(args);
    const port = checkPort(target.port ?? 0);
    const generation = ++this.#generation;
    this.#context = new AsyncResource("FakeServer");
    if (callback) this.once("listening", callback);
    if (target.signal?.aborted) this.#later(() => this.close());
    else target.signal?.addEventListener("abort", () => this.close(), { once: true });

    const bindTo = (address: string): void => this.#bind({ address, port: port || this.places.freePort() });
    if (target.path) this.#bind({ address: target.path });
    else if (!target.host) bindTo("::");
    else {
      this.resolver.resolve(target.host, 0, (error, found) => {
        if (generation !== this.#generation) return;
        if (error) this.#later(() => this.emit("error", error));
        else bindTo(found[0]!.address);
      });
    }
    return this;
  }

  close(callback?: (error?: Error) => void): this {
    this.#generation++;
    const notRunning = this.listening ? [] : [nodeError("ERR_SERVER_NOT_RUNNING", "Server is not running.")];
    if (callback) this.once("close", () => callback(...notRunning));
    if (this.#place) this.places.unbind(this.#place);
    this.#place = undefined;
    this.#isClosing = true;
    this.#closeIfDrained();
    return this;
  }

  getConnections(callback: (error: Error | null, count: number) => void): this {
    const count = this.#openSockets();
    this.#later(() => callback(null, count));
    return this;
  }

  ref(): this {
    return this;
  }

  unref(): this {
    return this;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    if (this.listening) await new Promise((resolve) => this.close(resolve));
  }

  #later(task: () => void): void {
    this.network.tasks.post(() => this.#context.runInAsyncScope(task));
  }

  #bind(place: Place): void {
    if (!this.places.bind(place, () => this.#context.runInAsyncScope(() => this.#accept()))) {
      return this.#later(() => this.emit("error", systemError("EADDRINUSE", "listen", place)));
    }
    this.#place = place;
    this.#isClosing = false;
    this.#later(() => this.listening && this.emit("listening"));
  }

  #accept(): ReturnType<Listener> {
    const socket = new FakeSocket(this.network, this.#options);
    const accepted = (): void => {
      if (this.#openSockets() >= (this.maxConnections ?? Infinity)) {
        const { localAddress, localPort, localFamily, remoteAddress, remotePort, remoteFamily } = socket;
        this.emit("drop", { localAddress, localPort, localFamily, remoteAddress, remotePort, remoteFamily });
        return void socket.destroy();
      }
      this.#sockets.add(socket);
      socket.once("close", () => {
        this.#sockets.delete(socket);
        this.#closeIfDrained();
      });
      if (this.#options.pauseOnConnect) socket.pause();
      this.emit("connection", socket);
    };
    return { socket, accepted };
  }

  #openSockets(): number {
    return [...this.#sockets].filter((socket) => !socket.destroyed).length;
  }

  #closeIfDrained(): void {
    if (!this.#isClosing || this.#sockets.size > 0) return;
    this.#isClosing = false;
    this.#later(() => this.emit("close"));
  }
}
