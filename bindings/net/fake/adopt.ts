import { Socket } from "node:net";
import type { Medium } from "./medium.js";
import { SocketSurface } from "./socket-surface.js";
import { FakeSocket } from "./socket.js";

const adopted = new WeakSet<object>();

function isOverridden(socket: object, name: string): boolean {
  for (let owner = socket; owner && owner !== Socket.prototype; owner = Object.getPrototypeOf(owner))
    if (Object.hasOwn(owner, name)) return true;
  return false;
}

/** Turns a `net.Socket` that has yet to connect into a fake one, in place. Its class and listeners stay. */
export function adopt(socket: object, medium: Medium): FakeSocket {
  if (socket instanceof FakeSocket || adopted.has(socket)) return socket as FakeSocket;
  adopted.add(socket);
  const real = socket as Socket;
  const { timeout } = real;
  // Node has started a real timer for it.
  if (timeout) real.setTimeout(0);
  for (const { prototype } of [FakeSocket, SocketSurface]) {
    for (const [name, member] of Object.entries(Object.getOwnPropertyDescriptors(prototype)))
      if (name !== "constructor" && !isOverridden(socket, name)) Object.defineProperty(socket, name, member);
  }
  const fake = new FakeSocket(medium, {}, real);
  return timeout ? fake.setTimeout(timeout) : fake;
}
