import type { TLSSocket } from "node:tls";
import type { FakeSocket } from "./socket.js";

const facts = ["localAddress", "localPort", "localFamily", "remoteAddress", "remotePort", "remoteFamily"] as const;

/** Gives `secure` the addresses and the idle time-out of the socket under it. Node does so only for one of its own. */
export function mirror(secure: TLSSocket, socket: FakeSocket): TLSSocket {
  for (const name of facts) Object.defineProperty(secure, name, { get: () => socket[name], configurable: true });
  socket.on("timeout", () => secure.emit("timeout"));
  secure.setTimeout = (milliseconds, callback) => {
    socket.setTimeout(milliseconds);
    return callback ? secure[milliseconds === 0 ? "removeListener" : "once"]("timeout", callback) : secure;
  };
  return secure;
}

/** For a TLS server's "secureConnection". */
export function mirrorAccepted(secure: TLSSocket): void {
  const under = (secure as { _handle?: { _parentWrap?: { stream?: FakeSocket } } })._handle?._parentWrap?.stream;
  if (under) mirror(secure, under);
}
