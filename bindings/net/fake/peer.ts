import { checkCode, checkPort, type Place } from "./errors.js";
import type { Listener, Listeners } from "./listeners.js";
import type { Network } from "./network.js";
import type { Resolver } from "./resolver.js";
import { sequence } from "./sequence.js";
import { FakeSocket } from "./socket.js";
import { isPath } from "./target.js";
import type { Behaviour, Peer } from "./types.js";

export function addPeer(
  network: Network,
  resolver: Resolver,
  listeners: Listeners,
  target: number | string,
  behaviours: readonly Behaviour[],
): void {
  for (const behaviour of behaviours) {
    if (typeof behaviour !== "function" && behaviour !== "refuse" && behaviour !== "hang") checkCode(behaviour);
  }
  const next = sequence(behaviours, `peer(${target})`);
  const listener: Listener = () => {
    const behaviour = next();
    if (typeof behaviour !== "function") return behaviour === "refuse" ? "ECONNREFUSED" : behaviour;
    const socket = new FakeSocket(network, { allowHalfOpen: true });
    // Nothing awaits a script, so a failed assertion in it is an unhandled rejection, which fails the test run.
    return { socket, accepted: () => void run(behaviour, socket) };
  };
  for (const place of placesOf(target, resolver)) {
    if (!listeners.bind(place, listener)) {
      throw new Error(`fakeNet: something listens at ${target} already. Give one peer() all of its behaviours.`);
    }
  }
}

function placesOf(target: number | string, resolver: Resolver): Place[] {
  if (!isPath(target)) return [{ address: "::", port: checkPort(target) }];
  const [, host, port] = /^\[?([^/\\]+?)\]?:(\d+)$/.exec(target) ?? [];
  if (host !== undefined) return resolver.claim(host).map((address) => ({ address, port: checkPort(port) }));
  if (/^\w+:\/\//.test(target) || !/[/\\]/.test(target)) {
    throw new TypeError(`fakeNet: peer() takes a port, "host:port" or a path with a slash, not "${target}".`);
  }
  return [{ address: target }];
}

const clientLeft = Symbol("The client left before the peer had read what it asked for.");

async function run(script: (peer: Peer) => unknown, socket: FakeSocket): Promise<void> {
  let unread = Buffer.alloc(0);
  let wake = (): void => {};
  const isOver = (): boolean => socket.readableEnded || socket.destroyed;
  for (const event of ["readable", "end", "error", "close"]) socket.on(event, () => wake());

  /** `measure` gives the number of bytes to take, or nothing while there are too few. */
  async function take(measure: () => number | undefined): Promise<Buffer> {
    for (;;) {
      const count = measure();
      if (count !== undefined) {
        const taken = unread.subarray(0, count);
        unread = unread.subarray(count);
        return taken;
      }
      const more = socket.read() as Buffer | null;
      if (more) unread = Buffer.concat([unread, more]);
      else if (isOver()) throw clientLeft;
      else await new Promise<void>((resolve) => (wake = resolve));
    }
  }

  try {
    await script({
      read: (count) => take(() => (unread.length >= count ? count : undefined)),
      readUntil: (delimiter) =>
        take(() => {
          const at = unread.indexOf(delimiter);
          return at < 0 ? undefined : at + Buffer.byteLength(delimiter);
        }),
      readToEnd: () => take(() => (socket.readableEnded ? unread.length : undefined)),
      write: (data) => void socket.write(data),
      end: (data) => void socket.end(data),
      reset: () => void socket.resetAndDestroy(),
    });
  } catch (error) {
    if (error !== clientLeft) {
      socket.resetAndDestroy();
      throw error;
    }
  }
  // After its script, a peer says no more, and leaves when the client does.
  if (socket.readableEnded) socket.end();
  else socket.once("end", () => socket.end());
  socket
    .removeAllListeners("readable")
    .on("data", () => {})
    .resume();
}
