import { Duplex } from "node:stream";
import type { ConnectionOptions, connect as tlsConnect } from "node:tls";
import { notModelled } from "../../support/errors.js";
import type { Dialer } from "./dialer.js";
import { mirror } from "./mirror.js";
import type { FakeSocket } from "./socket.js";
import { parseTarget, type Target } from "./target.js";

type Options = Target & Omit<ConnectionOptions, keyof Target>;

/** Gives a plain socket the outside of a `TLSSocket` whose handshake went well. */
function dress(socket: FakeSocket, { ALPNProtocols, servername }: Options): FakeSocket {
  const lacking = (what: string) => (): never => {
    throw notModelled("fakeNet", `${what} of a route or a peer`, "Start a TLS server on the fake to have a real one.");
  };
  Object.assign(socket, {
    encrypted: true,
    authorized: true,
    authorizationError: null,
    servername: servername || false,
    alpnProtocol: Array.isArray(ALPNProtocols) && ALPNProtocols.includes("http/1.1") && "http/1.1",
    getProtocol: () => "TLSv1.3",
    getCipher: () => ({ name: "TLS_AES_256_GCM_SHA384", standardName: "TLS_AES_256_GCM_SHA384", version: "TLSv1.3" }),
    getSession: () => undefined,
    isSessionReused: () => false,
    // As in Node when there is no certificate.
    getPeerCertificate: () => ({}),
    getPeerX509Certificate: () => undefined,
    exportKeyingMaterial: lacking("the keys"),
    renegotiate: lacking("the handshake"),
  });
  return socket.once("ready", () => socket.emit("secureConnect"));
}

/** Node takes the descriptor of any `net.Socket`, and wraps every other stream. */
function withoutClass(socket: Duplex): Duplex {
  const stream = new Duplex({
    read: () => void socket.resume(),
    write: (chunk, encoding, done) => void socket.write(chunk, encoding, done),
    final: (done) => void socket.end(done),
    destroy: (error, done) => (socket.destroy(), done(error)),
  });
  socket.on("data", (chunk) => stream.push(chunk) || socket.pause());
  socket.on("end", () => stream.push(null)).on("error", (error) => stream.destroy(error));
  return stream;
}

/** Real TLS over `socket`. */
function encrypt(real: typeof tlsConnect, socket: FakeSocket, options: Options): Duplex {
  const secure = real({ ...(options as ConnectionOptions), socket: withoutClass(socket), timeout: undefined });
  for (const event of ["lookup", "connect"]) socket.on(event, (...args) => secure.emit(event, ...args));
  return mirror(secure, socket);
}

/** `tls.connect`: real TLS to a server that the code started, and plain text to routes and peers, which have no keys. */
export function connectTls(
  dialer: Dialer,
  isServer: (target: Target) => boolean,
  real: typeof tlsConnect,
  args: readonly unknown[],
): Duplex {
  const { target, callback } = parseTarget(args);
  const options: Options = { ...target, ...args.slice(1).find((arg) => typeof arg === "object") };
  let socket: Duplex;
  if (options.socket) socket = encrypt(real, options.socket as FakeSocket, options);
  else if (isServer(options)) socket = encrypt(real, dialer.connect([options]), options);
  else socket = dress(dialer.connect([options]), options);
  return callback ? socket.once("secureConnect", callback) : socket;
}
