import type { Duplex } from "node:stream";

export type Operation = "read" | "write";

export interface Timers {
  setTimeout(callback: () => void, milliseconds: number): unknown;
  clearTimeout(timer: never): void;
}

/** What a socket needs of its network. */
export interface Medium {
  readonly packetSize: number;
  readonly clock: Timers;
  /** The error code, if this read or write is to fail. */
  fault(operation: Operation): string | undefined;
  connect(args: readonly unknown[], socket: Duplex): void;
}
