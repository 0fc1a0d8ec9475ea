import { systemMark } from "../../../../bindings/support/turns.js";
import { hand } from "../../../runtime/handing.js";
import { isMark, markOf, stockNames, stockPolicy, type PolicyName } from "../../../runtime/serves.js";

/** Whether `binding` is a `fakeSystem`, or a spread or a wrapper of one. */
export const isSystem = (binding: unknown): boolean => Boolean(Reflect.get(Object(binding), systemMark));

/** `rebind(surface, run)`, without listing the hundreds of members of the `system` behind it for every run. */
export function onSystem<R>(system: object, surface: object, run: () => R): R {
  const policies = Object.getOwnPropertySymbols(system).filter(isMark);
  const binding = { members: surface as Record<string, unknown>, receiver: surface };
  return hand(new Map(policies.map((mark) => [(Reflect.get(system, mark) as PolicyName).id, binding])), run);
}

/** What the stock fakes have for the test's own use. */
const controls = new Set(
  (
    "snapshot openDescriptors resizeDisk tmpdir homedir emit advance advanceSync runNext runAll setTime pendingTimers " +
    "requestAnimationFrame cancelAnimationFrame answer peer failOn socketPair idle route"
  ).split(" "),
);

/** Whether a member that is not known to fail is a stock fake's, and not of a policy of the user's. */
export function isStockMember(binding: object, member: string): boolean {
  const [name = ""] = member.split(".");
  const mark: unknown = Reflect.get(binding, systemMark);
  if (mark) return typeof mark !== "function" || mark(name) === true;
  return controls.has(name) && stockNames.some((policy) => Reflect.get(binding, markOf(stockPolicy(policy))));
}
