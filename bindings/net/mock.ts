import type { Socket } from "node:net";
import { unbound } from "../support/unbound.js";
import { Dialer } from "./fake/dialer.js";
import { Listeners } from "./fake/listeners.js";
import { lookups } from "./fake/lookups.js";
import { Network } from "./fake/network.js";
import { addPeer } from "./fake/peer.js";
import { Resolver } from "./fake/resolver.js";
import { FakeServer } from "./fake/server.js";
import { FakeSocket } from "./fake/socket.js";
import type { FakeNet, FakeNetOptions } from "./fake/types.js";
import type { Net } from "./policy.js";

export type { Answer, Behaviour, Connection, FakeNet, FakeNetOptions, Peer } from "./fake/types.js";

/**
 * A network in memory, with nothing on it but what the test puts there.
 *
 * @example
 * const net = fakeNet();
 * net.peer("db.test:5432", "refuse", (peer) => peer.end("ready\n"));
 * await waitForDatabase<typeof net>("db.test");
 */
export function fakeNet(options: FakeNetOptions = {}): FakeNet {
  const network = new Network(options);
  const resolver = new Resolver(network.tasks);
  const listeners = new Listeners();
  const dialer = new Dialer(network, resolver, listeners);
  for (const [host, answer] of Object.entries(options.hosts ?? {})) resolver.script(host, [answer]);

  // Node's classes differ between releases of its types, so the fakes are given out under Node's own.
  const connect = ((...args: unknown[]) => dialer.connect(args)) as unknown as FakeNet["connect"];
  return {
    connect,
    createConnection: connect,
    createServer: ((...args: unknown[]) =>
      new FakeServer(network, resolver, listeners, args)) as unknown as FakeNet["createServer"],
    ...lookups(resolver),
    answer: (host, ...answers) => resolver.script(host, answers),
    peer: (target, ...behaviours) => addPeer(network, resolver, listeners, target, behaviours),
    failOn: (operation, when, code = "ECONNRESET") => network.failOn(operation, when, code),
    socketPair(options = {}) {
      const pair = [new FakeSocket(network, options), new FakeSocket(network, options)] as const;
      network.join(...pair, undefined, undefined);
      return [...pair] as unknown as [Socket, Socket];
    },
    idle: () => network.tasks.idle(),
    connections: network.connections,
  };
}

export default unbound<Net>("Net", "fakeNet", [
  "connect",
  "createConnection",
  "createServer",
  "lookup",
  "lookup.promisified",
  "dnsPromises.lookup",
]);
