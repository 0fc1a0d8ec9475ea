import type { LookupAddress } from "node:dns";
import { isIP, isIPv6 } from "node:net";
import { addAbortSignal } from "node:stream";
import { invalidType } from "../../support/errors.js";
import { adopt } from "./adopt.js";
import { checkPort, nodeError, systemError, type Place } from "./errors.js";
import type { Listener, Listeners } from "./listeners.js";
import type { Network } from "./network.js";
import type { Resolver } from "./resolver.js";
import { FakeSocket } from "./socket.js";
import { isForHttp, parseTarget, type Target } from "./target.js";

/** The client's side of making a connection. */
export class Dialer {
  /** What stands in for the servers that routes describe. */
  routes: ((host: string, place: Place, isHttp: boolean) => Listener | undefined) | undefined;

  constructor(
    private readonly network: Network,
    private readonly resolver: Resolver,
    private readonly listeners: Listeners,
  ) {}

  /** `net.connect`, or with `existing` that socket's `connect`. */
  connect(args: readonly unknown[], existing?: object): FakeSocket {
    const { target, callback } = parseTarget(args);
    if (target.port === undefined && !target.path) {
      throw nodeError("ERR_MISSING_ARGS", 'The "options" or "port" or "path" argument must be specified', TypeError);
    }
    const port = target.path ? undefined : checkPort(target.port);
    const host = target.host || "localhost";
    if (typeof host !== "string") throw invalidType("options.host", "of type string", host);
    const socket = existing ? adopt(existing, this.network) : new FakeSocket(this.network, target);
    if (callback) socket.once("connect", callback);
    if (socket.isInUse) {
      const error = systemError(socket.connecting ? "EALREADY" : "EISCONN", "connect", { address: host, port });
      socket.later(() => socket.destroy(error));
      return socket;
    }
    socket.startConnecting();
    if (!existing && target.timeout) socket.setTimeout(target.timeout);
    if (!existing && target.signal) addAbortSignal(target.signal, socket);

    const dial = (places: Place[]): void =>
      socket.later(
        () => this.#dial(socket, target, places, []),
        `the connect reaches ${target.path || `${host}:${port}`}`,
      );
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
    if (lookup) {
      return lookup(host, { family, all }, (error, found) =>
        socket.later(() => answered(error, Array.isArray(found) ? found : [{ address: found, family: isIP(found) }])),
      );
    }
    // A request goes to the routes even if none has its host, so that its error lists them, as that of `fetch` does.
    const name = this.routes && isForHttp(target) && !this.resolver.known(host) ? this.resolver.route(host) : host;
    this.resolver.resolve(name, family, (...answer) => socket.inContext(() => answered(...answer)));
  }

  #listenerAt(place: Place, target: Target): Listener | undefined {
    const routed = this.resolver.routedName(place.address);
    const listener = routed ? undefined : this.listeners.at(place);
    return listener ?? this.routes?.(routed ?? (target.host || "localhost"), place, isForHttp(target));
  }

  /** Tries each place in turn, as Node does when a name has several addresses. */
  #dial(socket: FakeSocket, target: Target, places: readonly Place[], errors: Error[]): void {
    if (socket.destroyed) return;
    const place = places[errors.length]!;
    const isLast = errors.length === places.length - 1;
    if (place.port !== undefined && target.blockList?.check(place.address, isIPv6(place.address) ? "ipv6" : "ipv4"))
      return void socket.destroy(nodeError("ERR_IP_BLOCKED", `IP(${place.address}) is blocked by net.BlockList`));
    const outcome = this.#listenerAt(place, target)?.(socket) ?? (place.port === undefined ? "ENOENT" : "ECONNREFUSED");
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
