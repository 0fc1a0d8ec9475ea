// A fault that can never happen would let its test pass having tested nothing.
import { closest } from "fastest-levenshtein";
import { isNamespace } from "../doubles/surface.js";
import { listOf, type AnyFault } from "./fault.js";
import { handleMembers } from "./stock.js";

const vias = ["throw", "reject", "callback", "event"];

export function checkKeys(what: string, options: object, allowed: readonly string[]): void {
  if (typeof options !== "object" || options === null)
    throw new TypeError(`${what} is an object, not ${String(options)}.`);
  const unknown = Object.keys(options).find((key) => !allowed.includes(key));
  if (unknown !== undefined) throw new TypeError(`${what} has no option "${unknown}". It has ${allowed.join(", ")}.`);
}

export function checkMember(binding: object, name: string): void {
  const [first = "", second = ""] = name.split(".");
  const namespace = isNamespace(first) ? (Object(Reflect.get(binding, first)) as object) : undefined;
  const member: unknown = namespace ? Reflect.get(namespace, second) : Reflect.get(binding, name);
  if (typeof member === "function" || handleMembers.includes(name)) return;
  const nested = Object.keys(namespace ?? {}).map((key) => `${first}.${key}`);
  const nearest = closest(name, [...Object.keys(binding), ...nested, ...handleMembers]);
  const advice = nearest === name ? "" : ` Did you mean "${nearest}"?`;
  throw new TypeError(`The binding has no function "${name}".${advice}`);
}

export function checkFault(binding: object, fault: AnyFault, extraKeys: readonly string[]): void {
  checkKeys("A fault", fault, ["on", "where", "error", "short", "returns", "via", ...extraKeys]);
  const { on, nth, rate, seed, short, via } = fault;
  for (const name of listOf(on)) checkMember(binding, name);
  const rules: [holds: boolean, message: string][] = [
    [on === undefined || listOf(on).length > 0, "`on` names at least one member"],
    [listOf(nth).every((n) => Number.isInteger(n) && n >= 1), "`nth` counts calls from 1"],
    [rate === undefined || (rate >= 0 && rate <= 1), "`rate` is a number from 0 to 1"],
    [rate === undefined || nth === undefined, "`nth` and `rate` cannot go together"],
    [
      seed === undefined || (Number.isSafeInteger(seed) && rate !== undefined),
      "`seed` is a whole number, and goes with `rate`",
    ],
    [short === undefined || (Number.isInteger(short) && short >= 0), "`short` is a whole number of bytes"],
    [via === undefined || vias.includes(via), `\`via\` is one of ${vias.join(", ")}`],
    [
      ["error", "short", "returns"].filter((key) => key in fault).length <= 1,
      "give only one of `error`, `short` and `returns`",
    ],
    [!("returns" in fault) || on !== undefined, "`returns` needs `on`"],
  ];
  const broken = rules.find(([holds]) => !holds);
  if (broken) throw new TypeError(`Invalid fault: ${broken[1]}.`);
}
