import { text } from "node:stream/consumers";
import { policy } from "policybind";
import type { Net } from "policybind/net";

/** Sends `request`, and gives everything that the server writes. */
export function ask<T extends Net>(port: number, request: string): Promise<string> {
  return text(policy<T>().connect(port, "127.0.0.1").end(request));
}
