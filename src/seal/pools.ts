// A connection that is kept alive must not carry a later request to the real network, or to another test's.
import { remember } from "../runtime/shared.js";
import { builtIn, surround, type Callable, type Members, type Realm } from "./node.js";
import { handed, isLetThrough, scopeInForce } from "./switch.js";

const noNetwork = {};

/** Stands for the network of the running code. Nothing for the real one. */
function networkInForce(): object | undefined {
  const scope = scopeInForce();
  if (!scope) return undefined;
  return handed(scope, "Net") ?? (isLetThrough(scope, "Net") ? undefined : noNetwork);
}

/** node:http's agents pool by a name, which gains the network's number. */
export function separateAgents(): void {
  const { prototype } = (builtIn("node:_http_agent") as typeof import("node:http")).Agent;
  const tag = Symbol("network");
  const numbers = new WeakMap<object, number>();
  let count = 0;
  surround(prototype, "addRequest", (proceed, [request, options, ...rest]) => {
    const network = networkInForce();
    if (!network || typeof options !== "object") return proceed();
    return proceed([request, { ...options, [tag]: remember(numbers, network, () => ++count) }, ...rest]);
  });
  surround(prototype, "getName", (proceed, [options]) => {
    const number = (options as Members | undefined)?.[tag] as number | undefined;
    return number === undefined ? proceed() : `${proceed() as string}:network ${number}`;
  });
}

const separated = new WeakSet<object>();
const twins = new WeakMap<object, WeakMap<object, Members>>();
const isTwin = new WeakSet<object>();

/** undici's agents, Node's own and a package's, pool by origin alone, so each gets a twin for each network. */
export function separateDispatchers(realm: Realm): void {
  for (const version of [1, 2]) {
    const dispatcher = (realm as Members)[Symbol.for(`undici.globalDispatcher.${version}`)] as object | undefined;
    const Agent = dispatcher?.constructor as (new (options: unknown) => Members) | undefined;
    if (Agent?.name !== "Agent" || separated.has(Agent)) continue;
    separated.add(Agent);
    surround(Agent.prototype, "dispatch", (proceed, args, agent) => {
      const network = isTwin.has(agent) ? undefined : networkInForce();
      if (!network) return proceed();
      const twin = remember(
        remember(twins, agent, () => new WeakMap()),
        network,
        () => {
          const setting = (name: string): unknown =>
            agent[Object.getOwnPropertySymbols(agent).find(({ description }) => description === name)!];
          return new Agent({ ...(setting("options") as object), factory: setting("factory") });
        },
      );
      isTwin.add(twin);
      return Reflect.apply(twin.dispatch as Callable, twin, args);
    });
  }
}
