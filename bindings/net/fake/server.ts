import { isIP, isIPv6, type BlockList, type Server } from "node:net";
import { carry } from "../../../src/runtime/scope.js";
import { invalidValue } from "../../support/errors.js";
import { checkPort, nodeError, systemError, type Place } from "./errors.js";
import type { Listener, Listeners } from "./listeners.js";
import { mirrorAccepted } from "./mirror.js";
import type { Network } from "./network.js";
import type { Resolver } from "./resolver.js";
import { addressInfo, type SocketOptions } from "./socket-surface.js";
import { FakeSocket, released } from "./socket.js";
import { parseTarget } from "./target.js";

/** What Node's own `close`, `address`, `listening` and `getConnections` work from. */
interface NodeServer extends Server, SocketOptions {
  _handle: object | null;
  _pipeName?: string;
  _connections: number;
  /** Counts calls of `listen` and `close`, so that a look-up that either overtakes is dropped. */
  _listeningId: number;
  _emitCloseIfDrained(): void;
  pauseOnConnect?: boolean;
  blockList?: BlockList;
}

function accept(server: NodeServer, socket: FakeSocket): void {
  const { localAddress, localPort, localFamily, remoteAddress, remotePort, remoteFamily } = socket;
  if (server._connections >= (server.maxConnections ?? Infinity)) {
    server.emit("drop", { localAddress, localPort, localFamily, remoteAddress, remotePort, remoteFamily });
    return void socket.destroy();
  }
  if (remoteAddress && server.blockList?.check(remoteAddress, isIPv6(remoteAddress) ? "ipv6" : "ipv4"))
    return void socket.destroy();
  server._connections++;
  socket.server = server;
  socket.once(released, () => {
    server._connections--;
    server._emitCloseIfDrained();
  });
  if (server.pauseOnConnect) socket.pause();
  server.emit("connection", socket);
}

/** Puts Node's own servers, of net, http or tls, on the fake network. */
export class Servers {
  constructor(
    private readonly network: Network,
    private readonly resolver: Resolver,
    private readonly places: Listeners,
  ) {}

  /** `server.listen(...args)`. */
  listen(given: Server, args: readonly unknown[]): Server {
    const server = given as NodeServer;
    if (server.listening) {
      throw nodeError("ERR_SERVER_ALREADY_LISTEN", "Listen method has been called more than once without closing.");
    }
    const { target, callback } = parseTarget(args);
    if (!("port" in target) && !target.path)
      throw invalidValue("options", 'must have the property "port" or "path"', target);
    const port = checkPort(target.port ?? 0);
    const id = ++server._listeningId;
    const inContext = carry((task: () => unknown) => task());
    // Not a turn, which a connection could overtake.
    const later = (task: () => unknown): void => process.nextTick(inContext, task);
    if ("setSecureContext" in server)
      given.off("secureConnection", mirrorAccepted).prependListener("secureConnection", mirrorAccepted);
    if (callback) server.once("listening", callback);
    if (target.signal?.aborted) later(() => server.close());
    else target.signal?.addEventListener("abort", () => server.close(), { once: true });

    const listener = carry((): ReturnType<Listener> => {
      const socket = new FakeSocket(this.network, server);
      return { socket, accepted: () => accept(server, socket) };
    });
    const bind = (place: Place): void => {
      if (!this.places.bind(place, listener))
        return later(() => server.emit("error", systemError("EADDRINUSE", "listen", place)));
      this.#open(server, place);
      later(() => server.listening && server.emit("listening"));
    };
    const bindTo = (address: string): void => bind({ address, port: port || this.places.freePort() });

    this.places.servers.set(server, target.path || port);
    if (target.path) bind({ address: target.path });
    else if (!target.host) bindTo("::");
    else if (isIP(target.host)) later(() => id === server._listeningId && bindTo(target.host!));
    else {
      this.resolver.resolve(target.host, 0, (error, found) => {
        if (id !== server._listeningId) return;
        if (error) later(() => server.emit("error", error));
        else bindTo(found[0]!.address);
      });
    }
    return server;
  }

  #open(server: NodeServer, place: Place): void {
    const { places } = this;
    const info = addressInfo(place);
    places.servers.set(server, place.port ?? place.address);
    server._pipeName = info ? undefined : place.address;
    server._handle = {
      getsockname: info && ((out: object) => (Object.assign(out, info), 0)),
      close() {
        places.unbind(place);
        places.servers.delete(server);
      },
      ref() {},
      unref() {},
    };
  }
}
