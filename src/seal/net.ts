// Sockets, servers, names and `fetch`. HTTP and the rest are Node's own, on top of these.
import { currentScope, original, outside, scopes } from "../runtime/scope.js";
import { builtIn, surround, type Callable, type Members, type Realm } from "./node.js";
import { separateDispatchers } from "./pools.js";
import { notServed } from "./refusal.js";
import {
  callReal,
  dispatch,
  guard,
  handed,
  install,
  isLetThrough,
  serve,
  type Api,
  type Call,
  type Install,
} from "./switch.js";

const netApi = (name: string, effect: Api["effect"], more?: Partial<Api>): Api => ({
  policy: "Net",
  name,
  effect,
  ...more,
});

/** The normal binding has only the policy's members, and stands for all of Node's. */
const isNormal = (members: Members): boolean => scopes.originals.has(members.connect as object);

/** Servers that a binding's member made with Node's own `createServer`. */
const realServers = new WeakSet<object>();

/** A stock fake takes over Node's own socket or server, through `member`. */
function adopting(member: string, first: (call: Call) => unknown): (call: Call) => unknown {
  return (call) => {
    const members = handed(call.scope, "Net");
    if (realServers.has(call.self as object) || (members && isNormal(members))) return callReal(call);
    return members ? serve(call, members, member, [first(call), call.args]) : guard(call);
  };
}

const isLocal = (host: unknown): boolean => !host || host === "localhost" || builtIn("node:net").isIP(String(host)) > 0;

export function sealNames(dns: typeof import("node:dns") | typeof import("node:dns/promises")): void {
  const rejects = !("promises" in dns);
  const [prefix, member] = rejects ? ["dns.promises.", "dnsPromises.lookup"] : ["dns.", "lookup"];
  const effect = "ask a name server";
  const lookup: Api["effect"] = ([host]) => (isLocal(host) ? undefined : effect);
  install(dns, "lookup", netApi(`${prefix}lookup`, lookup, { member, rejects }));
  for (const key of Object.keys(dns).filter((name) => /^(?:resolve|reverse|lookupService)/.test(name))) {
    for (const owner of [dns, dns.Resolver.prototype])
      install(owner, key, netApi(prefix + key, effect, { rejects, route: unserved }));
  }
}

function unserved(call: Call): unknown {
  const members = handed(call.scope, "Net");
  return members && isNormal(members) ? callReal(call) : guard(call, notServed);
}

const [connect, listen] = ["open a connection", "listen on the network"];

export function sealNet(): void {
  const net = builtIn("node:net");
  const self = (call: Call): unknown => call.self;
  install(
    net.Socket.prototype,
    "connect",
    netApi("net.Socket.connect", connect, { route: adopting("connectSocket", self) }),
  );
  install(
    net.Server.prototype,
    "listen",
    netApi("net.Server.listen", listen, { route: adopting("listenServer", self) }),
  );
  for (const member of ["connect", "createConnection"])
    install(net, member, netApi(`net.${member}`, connect, { member }));
  surround(net, "createServer", (proceed) => {
    const server = proceed() as object;
    if (currentScope()?.caller) realServers.add(server);
    return server;
  });
  install(net, "createServer", netApi("net.createServer", undefined, { member: "createServer" }));
}

export function sealTls(): void {
  const route = adopting("connectTls", (call) => original(call.real));
  install(builtIn("node:tls"), "connect", netApi("tls.connect", connect, { route }));
}

export function sealDatagrams(): void {
  for (const key of ["bind", "connect", "send"])
    install(
      builtIn("node:dgram").Socket.prototype,
      key,
      netApi(`dgram.Socket.${key}`, "use the network", { route: unserved }),
    );
}

export function sealFetch(realm: Realm, put: Install): void {
  function route(call: Call): unknown {
    const { scope, args } = call;
    if (handed(scope, "Fetch")) return dispatch(call);
    const url = String((args[0] as Members | undefined)?.url ?? args[0]);
    // What a test or its runner has put in the place of `fetch` decides for itself, and still cannot connect.
    if (/^(?:data|blob):/.test(url) || !nodeFetches.has(call.real)) return callReal(call);
    if (!handed(scope, "Net") && !isLetThrough(scope, "Net"))
      return isLetThrough(scope, "Fetch") ? outside(() => callReal(call)) : guard({ ...call, args: [url] });
    // Node makes its pool of connections when it first needs one of these classes.
    void globalThis.Response;
    separateDispatchers(globalThis);
    return callReal(call);
  }
  if (put === install && "fetch" in realm) nodeFetches.add(original(realm.fetch) as Callable);
  put(realm, "fetch", {
    policy: "Fetch",
    name: "fetch",
    member: "fetch",
    effect: "send a request",
    rejects: true,
    route,
  });
}

const nodeFetches = new WeakSet<Callable>();
