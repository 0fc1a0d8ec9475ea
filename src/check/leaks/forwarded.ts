import { linkedBindings, type Analysis, type Forwarder, type Policy } from "../../compiler/inspect.js";
import { folderOf } from "../../source/paths.js";
import type { ApiUse } from "./api-uses.js";
import { Origins, type Origin } from "./origins.js";

interface Forwarded {
  readonly member: string;
  readonly origin: Origin;
  readonly forwarder: Forwarder;
}

export function forwardedBy(context: Analysis, policy: Policy): Forwarded[] {
  return context.memo("forwarded", policy, () => {
    const { settings } = context;
    const linked = settings.mode === "production" ? linkedBindings(settings, policy.folderName) : [];
    const bindings = [...new Set(["normal", ...linked])].flatMap((name) => context.findBinding(policy, name) ?? []);
    return bindings.flatMap((binding) => {
      const exported = policy.open && !binding.hasDefault ? binding.implementation.exports.keys() : [];
      return [...new Set([...policy.members.keys(), ...exported])].flatMap((member) => {
        const forwarder = context.memberOf(binding, member)?.forwarder;
        const origin = forwarder && new Origins(context).ofTarget(forwarder.target);
        // What is declared beside the policy, such as an error class, is there to be shared.
        const isShared = folderOf(origin?.module ?? "") === folderOf(policy.module.path);
        return origin && !isShared ? { member, origin, forwarder } : [];
      });
    });
  });
}

/** Whether a call could have been made through the forwarder, which may fix some arguments and has no room for more. */
function canTake(forwarder: Forwarder, { arguments: given }: ApiUse): boolean {
  if (!("arguments" in forwarder) || !given) return true;
  const unquoted = (text: string | undefined): string | undefined => text?.replace(/^["'`]|["'`]$/g, "");
  const isSame = (argument: number | string, at: number): boolean =>
    typeof argument === "number" || unquoted(argument) === unquoted(given[at]?.getText());
  return forwarder.arguments.every(isSame) && (forwarder.hasRest || given.length <= forwarder.arguments.length);
}

/** The member of `policy` whose real binding forwards to what `use` uses. */
export function memberBehind(context: Analysis, policy: Policy, use: ApiUse): string | undefined {
  const { module, path } = use.origin;
  // Only the current time makes `Date` a matter for a policy.
  if (module === undefined && path[0] === "Date" && !use.area) return undefined;
  const matches = forwardedBy(context, policy).filter(({ origin, forwarder }) => {
    if (origin.module !== module || !origin.path.every((name, at) => path[at] === name)) return false;
    if (origin.path.length === path.length) return canTake(forwarder, use);
    return !("arguments" in forwarder) || ["call", "apply", "bind"].includes(path[origin.path.length]!);
  });
  return matches.toSorted((a, b) => b.origin.path.length - a.origin.path.length)[0]?.member;
}
