import type { Place } from "./errors.js";
import type { FakeSocket } from "./socket.js";

/** Makes the server's socket for a connection, and what to do once it is joined; or gives "hang" or an error code. */
export type Listener = (client: FakeSocket) => { socket: FakeSocket; accepted: () => void } | string;

const isWildcard = (address: string): boolean => address === "::" || address === "0.0.0.0";

function covers(bound: Place, place: Place): boolean {
  if (bound.port !== place.port) return false;
  if (bound.address === place.address) return true;
  return bound.port !== undefined && (bound.address === "::" || (isWildcard(bound.address) && isIPv4(place)));
}

const isIPv4 = ({ address }: Place): boolean => !address.includes(":");

/** Who listens where. */
export class Listeners {
  readonly #bound = new Map<Place, Listener>();
  #lastPort = 0;
  /** The port or path of each server that has been told to listen, from that moment on. */
  readonly servers = new Map<object, number | string>();

  /** Gives false if the place is taken. */
  bind(place: Place, listener: Listener): boolean {
    for (const bound of this.#bound.keys()) if (covers(bound, place) || covers(place, bound)) return false;
    this.#bound.set(place, listener);
    return true;
  }

  unbind(place: Place): void {
    this.#bound.delete(place);
  }

  at(place: Place): Listener | undefined {
    for (const [bound, listener] of this.#bound) if (covers(bound, place)) return listener;
    return undefined;
  }

  freePort(): number {
    const port = 49152 + (this.#lastPort++ % 16384);
    return [...this.#bound.keys()].some((bound) => bound.port === port) ? this.freePort() : port;
  }
}
