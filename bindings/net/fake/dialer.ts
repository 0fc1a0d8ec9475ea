import type { LookupAddress } from "node:dns";
import { isIP, isIPv6, type LookupFunction } from "node:net";
import { addAbortSignal } from "node:stream";
import { checkPort, nodeError, systemError, type Place } from "./errors.js";
import type { Listeners } from "./listeners.js";
import type { Network } from "./network.js";
import type { Resolver } from "./resolver.js";
import type { SocketOptions } from "./socket-surface.js";
import { FakeSocket } from "./socket.js";

export interface Target extends SocketOptions {
  port?: number | string;
  host?: string;
  path?: string | null;
  family?: number;
  timeout?: number;
  signal?: AbortSignal;
  localAddress?: string;
  localPort?: number;
  autoSelectFamily?: boolean;
  lookup?: LookupFunction;
  onread?: unknown;
  fd?: unknown;
}

export const isPath = (value: unknown): value is string => typeof value === "string" && !(Number(value) >= 0);

/** The overloads that `connect` and `listen` share. */
export function parseTarget(args: readonly unknown[]): { target: Target; callback: (() => void) | undefined } {
  const [first, second] = args;
  const callback = args.findLast((arg) => typeof arg === "function") as (() => void) | undefined;
  if (typeof first === "object" && first !== null) {
    for (const option of ["onread", "fd"] as const) {
      if ((first as Target)[option] !== undefined) throw new TypeError(`fakeNet does not have the "${option}" option.`);
    }
    return { target: first, callback };
  }
  if (isPath(first)) return { target: { path: first }, callback };
  const port = typeof first === "function" ? undefined : (first as number | undefined);
  return { target: { port, host: typeof second === "string" ? second : undefined }, callback };
}

/** The client's side of making a connection. */
export class Dialer {
  constructor(
    private readonly network: Network,
    private readonly resolver: Resolver,
    private readonly listeners: Listeners,
  ) {}

  connect(args: readonly unknown[]): FakeSocket {
    const { target, callback } = parseTarget(args);
    if (target.port === undefined && !target.path) {
      throw nodeError("ERR_MISSING_ARGS", 'The "options" or "port" or "path" argument must be specified', TypeError);
    }
    const port = target.path ? undefined : checkPort(target.port);
    const socket = Object.assign(new FakeSocket(this.network, target), { isClient: true, connecting: true });
    if (callback) socket.once("connect", callback);
    if (target.timeout) socket.setTimeout(target.timeout);
    if (target.signal) addAbortSignal(target.signal, socket);

    const host = target.host || "localhost";
    const dial = (places: Place[]): void => socket.later(() => this.#dial(socket, target, places, []));
    if (target.path) dial([{ address: target.path }]);
    else if (isIP(host)) dial([{ address: host, port }]);
    else this.#resolve(socket, host, target, (found) => dial(found.map(({ address }) => ({ address, port }))));
    return socket;
  }

  #resolve(socket: FakeSocket, host: string, target: Target, next: (found: LookupAddress[]) => void): void {
    const all = target.autoSelectFamily !== false && !target.family;
    const answered = (error: Error | null, addresses: LookupAddress[]): void => {
      if (socket.destroyed) return;
      if (error) socket.emit("lookup", error, undefined, undefined, host);
      if (error) return void socket.destroy(error);
      const found = all ? addresses : addresses.slice(0, 1);
      for (const { address, family } of found) socket.emit("lookup", null, address, family, host);
      next(found);
    };
    const { lookup, family } = target;
    if (!lookup) return this.resolver.resolve(host, family, (...answer) => socket.inContext(() => answered(...answer)));
    lookup(host, { family, all }, (error, found) =>
      socket.later(() => answered(error, Array.isArray(found) ? found : [{ address: found, family: isIP(found) }])),
    );
  }

  /** Tries each place in turn, as Node does when a name has several addresses. */
  #dial(socket: FakeSocket, target: Target, places: readonly Place[], errors: Error[]): void {
    if (socket.destroyed) return;
    const place = places[errors.length]!;
    const isLast = errors.length === places.length - 1;
    const outcome = this.listeners.at(place)?.() ?? (place.port === undefined ? "ENOENT" : "ECONNREFUSED");
    if (typeof outcome !== "string") {
      const address = target.localAddress ?? (isIPv6(place.address) ? "::1" : "127.0.0.1");
      const from = target.path ? undefined : { address, port: target.localPort ?? this.listeners.freePort() };
      this.network.join(socket, outcome.socket, from, place);
      socket.later(() => socket.connected());
      return outcome.socket.inContext(outcome.accepted);
    }
    if (outcome === "hang" && isLast) return;
    errors.push(systemError(outcome === "hang" ? "ETIMEDOUT" : outcome, "connect", place));
    if (!isLast) return socket.later(() => this.#dial(socket, target, places, errors));
    const { code } = errors[0] as NodeJS.ErrnoException;
    socket.destroy(errors.length === 1 ? errors[0] : Object.assign(new AggregateError(errors), { code }));
  }
}
