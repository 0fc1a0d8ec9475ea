import { Server, type Socket } from "node:net";
import type { connect as tlsConnect } from "node:tls";
import { original } from "../../../src/runtime/scope.js";
import { serves } from "../../../src/runtime/serves.js";
import { builtin } from "../../support/builtin.js";
import { gateway } from "../../support/gateway.js";
import { whenIdle } from "../../support/turns.js";
import { Dialer } from "./dialer.js";
import { Listeners } from "./listeners.js";
import { lookups } from "./lookups.js";
import { Network } from "./network.js";
import { addPeer } from "./peer.js";
import { Resolver } from "./resolver.js";
import { Servers } from "./server.js";
import { FakeSocket } from "./socket.js";
import type { Target } from "./target.js";
import { connectTls } from "./tls.js";
import type { FakeNet, FakeNetOptions } from "./types.js";
import { Web } from "./web.js";

/**
 * A network in memory, with nothing on it but what the test puts there.
 *
 * @example
 * const net = fakeNet();
 * net.peer("db.test:5432", "refuse", (peer) => peer.end("ready\n"));
 * await waitForDatabase<typeof net>("db.test");
 */
export function fakeNet(options: FakeNetOptions = {}): FakeNet {
  const network: Network = new Network(options, (args, socket) => dialer.connect(args, socket));
  const resolver = new Resolver();
  const listeners = new Listeners();
  const dialer = new Dialer(network, resolver, listeners);
  const servers = new Servers(network, resolver, listeners);
  for (const [host, answer] of Object.entries(options.hosts ?? {})) resolver.script(host, [answer]);

  const isServer = ({ host, port, path }: Target): boolean =>
    [...listeners.servers.values()].includes(path || Number(port)) && !!(path || resolver.known(host || "localhost"));
  const secure = (real: typeof tlsConnect, args: readonly unknown[]): unknown =>
    connectTls(dialer, isServer, real, args);
  const realTls = (options: object): unknown => original(builtin("node:tls")!.connect)(options);

  // Node's classes differ between releases of its types, so the fakes are given out under Node's own.
  const connect = ((...args: unknown[]) => dialer.connect(args)) as unknown as FakeNet["connect"];
  const fake: FakeNet = {
    connect,
    createConnection: connect,
    createServer(...args: unknown[]) {
      const server = new Server(...(args as []));
      return Object.assign(server, { listen: (...place: unknown[]) => servers.listen(server, place) });
    },
    ...lookups(resolver),
    answer: (host, ...answers) => resolver.script(host, answers),
    peer: (target, ...behaviours) => addPeer(network, resolver, listeners, target, behaviours),
    failOn: (operation, when, code = "ECONNRESET") => network.failOn(operation, when, code),
    socketPair(options = {}) {
      const pair = [new FakeSocket(network, options), new FakeSocket(network, options)] as const;
      network.join(...pair, undefined, undefined);
      return [...pair] as unknown as [Socket, Socket];
    },
    idle: () => new Promise(whenIdle),
    connections: network.connections,
  };
  // What a sealed test puts behind the sockets, servers and TLS of Node's own modules.
  const forSeal = {
    connectSocket: (socket: Socket, args: readonly unknown[]) => dialer.connect(args, socket),
    listenServer: (server: Server, args: readonly unknown[]) => servers.listen(server, args),
    connectTls: secure,
    [gateway]: new Web(network, resolver, listeners, dialer, (target) => secure(realTls as never, [target])),
  };
  return serves("Net", Object.assign(fake, forSeal));
}
