import { constants } from "node:os";
import { getSystemErrorMap } from "node:util";

function describe(code: string): { errno: number | undefined; text: string } {
  for (const [errno, [name, text]] of getSystemErrorMap()) if (name === code) return { errno, text };
  const errno = (constants.errno as Record<string, number | undefined>)[code];
  return { errno: errno && -errno, text: code };
}

export function checkCode(code: string): void {
  if (describe(code).errno === undefined) {
    throw new TypeError(`fakeNet: ${JSON.stringify(code)} is not a system error code, such as "ECONNRESET".`);
  }
}

/** Where a socket is: an IP address and a port, or a path alone. */
export interface Place {
  readonly address: string;
  readonly port?: number;
}

export const placeName = ({ address, port }: Place): string => (port ? `${address}:${port}` : address);

export function systemError(code: string, syscall: string, place?: Place): Error {
  const { errno, text } = describe(code);
  const where = place ? ` ${placeName(place)}` : "";
  const message = `${syscall} ${code}${syscall === "listen" ? `: ${text}` : ""}${where}`;
  return Object.assign(new Error(message), { errno, code, syscall }, place);
}

export function lookupError(code: string, hostname: string): Error {
  const { errno } = describe(code === "ENOTFOUND" ? "EAI_NONAME" : code);
  return Object.assign(new Error(`getaddrinfo ${code} ${hostname}`), { errno, code, syscall: "getaddrinfo", hostname });
}

export const nodeError = (code: string, message: string, Kind: ErrorConstructor = Error): Error =>
  Object.assign(new Kind(message), { code });

export function checkPort(port: unknown): number {
  const number = typeof port === "string" && port.trim() !== "" ? Number(port) : port;
  if (typeof number === "number" && Number.isInteger(number) && number >= 0 && number < 65536) return number;
  throw nodeError("ERR_SOCKET_BAD_PORT", `Port should be >= 0 and < 65536. Received ${String(port)}.`, RangeError);
}
