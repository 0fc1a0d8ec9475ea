import { clientError, networkFailure } from "./failures.js";

/** The ports that the Fetch standard blocks. */
const badPorts = new Set([
  1, 7, 9, 11, 13, 15, 17, 19, 20, 21, 22, 23, 25, 37, 42, 43, 53, 69, 77, 79, 87, 95, 101, 102, 103, 104, 109, 110,
  111, 113, 115, 117, 119, 123, 135, 137, 139, 143, 161, 179, 389, 427, 465, 512, 513, 514, 515, 526, 530, 531, 532,
  540, 548, 554, 556, 563, 587, 601, 636, 989, 990, 993, 995, 1719, 1720, 1723, 2049, 3659, 4045, 4190, 5060, 5061,
  6000, 6566, 6665, 6666, 6667, 6668, 6669, 6679, 6697, 10080,
]);

function isRefused(name: string, value: string): boolean {
  if (name === "connection") return !/^(close|keep-alive)$/i.test(value);
  if (name === "content-length") return !/^\d+$/.test(value);
  // eslint-disable-next-line no-control-regex
  return /^(transfer-encoding|keep-alive|upgrade)$/.test(name) || /[\0-\x08\n-\x1f\x7f]/.test(value);
}

/** Throws for a request that Node's `fetch` would not send. */
export function checkSendable({ url, headers }: Request): void {
  const { protocol, port } = new URL(url);
  if (protocol !== "http:" && protocol !== "https:") throw networkFailure("unknown scheme");
  if (badPorts.has(Number(port))) throw networkFailure("bad port");
  for (const [name, value] of headers) {
    if (name === "expect")
      throw networkFailure(clientError("NotSupportedError", "NOT_SUPPORTED", "expect header not supported"));
    if (isRefused(name, value))
      throw networkFailure(clientError("InvalidArgumentError", "INVALID_ARG", `invalid ${name} header`));
  }
}
