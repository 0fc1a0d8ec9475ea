import type { Socket } from "node:net";
import { checkCode, type Place } from "./errors.js";
import type { Medium, Operation, Timers } from "./medium.js";
import { Pipe } from "./pipe.js";
import type { FakeSocket } from "./socket.js";
import type { Connection, FakeNetOptions } from "./types.js";

function size(options: FakeNetOptions, name: "packetSize" | "bufferSize"): number {
  const value = options[name] ?? 65536;
  if (value >= 1 && (Number.isInteger(value) || value === Infinity)) return value;
  throw new RangeError(`fakeNet: ${name} must be a whole number of bytes, 1 or more, not ${value}.`);
}

/** What the sockets of one fake share. */
export class Network implements Medium {
  readonly connections: Connection[] = [];
  readonly packetSize: number;
  readonly clock: Timers;
  readonly #bufferSize: number;
  readonly #faults: ((operation: Operation) => string | undefined)[] = [];

  constructor(
    options: FakeNetOptions,
    readonly connect: Medium["connect"],
  ) {
    this.packetSize = size(options, "packetSize");
    this.#bufferSize = size(options, "bufferSize");
    this.clock = options.clock ?? globalThis;
  }

  join(client: FakeSocket, server: FakeSocket, from: Place | undefined, to: Place | undefined): void {
    const up = new Pipe(this.#bufferSize);
    const down = new Pipe(this.#bufferSize);
    client.attach(down, up, from, to);
    server.attach(up, down, to, from);
    this.connections.push({
      client: client as unknown as Socket,
      server: server as unknown as Socket,
      get clientWrote() {
        return Buffer.concat(up.history);
      },
      get serverWrote() {
        return Buffer.concat(down.history);
      },
    });
  }

  failOn(operation: Operation, when: number | ((count: number) => boolean), code: string): void {
    checkCode(code);
    if (operation !== "read" && operation !== "write") {
      throw new TypeError(`fakeNet: failOn() takes "read" or "write". To fail a connect, use peer().`);
    }
    if (typeof when !== "function" && !(Number.isInteger(when) && when >= 1)) {
      throw new RangeError(`fakeNet: failOn() counts from 1, so ${when} would never happen.`);
    }
    const picks = typeof when === "function" ? when : (count: number) => count === when;
    let count = 0;
    this.#faults.push((happening) => (happening === operation && picks(++count) ? code : undefined));
  }

  /** The error code, if this read or write is to fail. Every fault counts it. */
  fault(operation: Operation): string | undefined {
    return this.#faults.map((fault) => fault(operation)).find(Boolean);
  }
}
