import type { Socket } from "node:net";
import type { Net } from "../policy.js";
import type { Timers } from "./medium.js";

/** A DNS answer: an IP address, several, an error code such as `"EAI_AGAIN"`, or `"hang"`. */
export type Answer = string | readonly string[];

/** What a peer does with one connection: refuse it, never answer, fail it with an error code, or run a script. */
export type Behaviour = "refuse" | "hang" | `E${string}` | ((peer: Peer) => unknown);

/** A script's end of a connection. If the client leaves before a read is satisfied, the script stops there. */
export interface Peer {
  /** The next `count` bytes. */
  read(count: number): Promise<Buffer>;
  /** The bytes up to and including `delimiter`. */
  readUntil(delimiter: string | Uint8Array): Promise<Buffer>;
  /** The bytes until the client stops writing. */
  readToEnd(): Promise<Buffer>;
  write(data: string | Uint8Array): void;
  /** Stops writing. The script can still read. */
  end(data?: string | Uint8Array): void;
  /** Breaks the connection: the client gets `ECONNRESET`. */
  reset(): void;
}

export interface Connection {
  readonly client: Socket;
  readonly server: Socket;
  /** Every byte that the client has written. */
  readonly clientWrote: Buffer;
  /** Every byte that the server has written. */
  readonly serverWrote: Buffer;
}

export interface FakeNetOptions {
  /** DNS answers by host name. `localhost` and IP addresses need none. */
  readonly hosts?: Readonly<Record<string, Answer>>;
  /** The most bytes that one read delivers. Default: 65,536. */
  readonly packetSize?: number;
  /** The bytes that each direction of a connection holds before its writer has to wait. Default: 65,536. */
  readonly bufferSize?: number;
  /** Runs `socket.setTimeout`: a `fakeClock()`, say. Default: the global timers. */
  readonly clock?: Timers;
}

export interface FakeNet extends Net {
  /**
   * Sets the answers for `host`, one for each look-up. The last one repeats.
   *
   * @example
   * net.answer("db.test", "EAI_AGAIN", "192.0.2.7");
   */
  answer(host: string, ...answers: [Answer, ...Answer[]]): void;
  /**
   * Puts a peer at a port, at `"host:port"` or at a socket path, with one behaviour for each connection. The last one
   * repeats. A host name that has no answer yet is given an address.
   *
   * @example
   * net.peer(7000, "hang", async (peer) => peer.end(await peer.readUntil("\n")));
   */
  peer(target: number | string, ...behaviours: [Behaviour, ...Behaviour[]]): void;
  /**
   * Breaks a connection at the nth read or write, counted from 1 over the sockets that `connect` makes from now on, or
   * at each one that a predicate picks. The default code is `"ECONNRESET"`.
   *
   * @example
   * net.failOn("write", 2, "EPIPE");
   */
  failOn(operation: "read" | "write", when: number | ((count: number) => boolean), code?: string): void;
  /**
   * Two sockets that are connected to each other.
   *
   * @example
   * const [ours, theirs] = net.socketPair();
   */
  socketPair(options?: { allowHalfOpen?: boolean }): [Socket, Socket];
  /**
   * Resolves once everything that can be delivered has been.
   *
   * @example
   * await net.idle();
   * assert.is(socket.connecting, true);
   */
  idle(): Promise<void>;
  /** Every connection made so far, open or closed, oldest first. */
  readonly connections: readonly Connection[];
}
