import { remember, shared, type Binding, type PolicyInfo } from "./shared.js";

type Members = Record<string, unknown>;

export const isObject = (value: unknown): value is object =>
  typeof value === "function" || (typeof value === "object" && value !== null);

/** Marks `namespace` as a binding module. Only the compiler can tell: bundlers turn modules into plain objects. */
export function bindingModule(namespace: Members, hasDefault: boolean): object {
  if (!hasDefault) return remember(shared.modules, namespace, () => moduleBehind(namespace)).members;
  return (commonJsExports(namespace) ?? namespace).default as object;
}

/** esbuild gives each importer of a CommonJS module a namespace of its own, and they must all be one binding. */
function moduleBehind(namespace: Members): Binding {
  const own = { members: namespace, receiver: undefined };
  try {
    const namesOf = (members: Members): string[] => Object.keys(members).filter((name) => name !== "default");
    const names = namesOf(namespace);
    const anchor = names
      .filter((name) => !names.includes(`${name}$state`))
      .map((name) => namespace[name])
      .find(isObject);
    if (!anchor) return own;
    const known = remember(shared.modulesByExport, anchor, (): Binding[] => []);
    const same = known.find(
      ({ members }) =>
        namesOf(members).length === names.length && names.every((name) => Object.is(members[name], namespace[name])),
    );
    if (!same) known.push(own);
    return same ?? own;
  } catch (error) {
    // An export that is not initialised yet means a real namespace, of which there is only one.
    if (error instanceof ReferenceError) return own;
    throw error;
  }
}

/** Node gives an ES module the whole of a CommonJS module as its default. */
function commonJsExports({ default: exported }: Members): Members | undefined {
  return isObject(exported) && Object.hasOwn(exported, "__esModule") ? (exported as Members) : undefined;
}

const hasOwnDefault = (namespace: object): boolean =>
  "default" in namespace && "default" in (commonJsExports(namespace) ?? namespace);

/** The binding that `source`, an object, a class or a module namespace, stands for. */
export function bindingOf(source: unknown, policy: string): Binding {
  if (!isObject(source)) {
    throw new TypeError(
      `The binding for ${policy} is ${String(source)}, not an object. Create it before the code that names it runs.`,
    );
  }
  const isNamespace = Object.getOwnPropertyDescriptor(source, Symbol.toStringTag)?.value === "Module";
  const members =
    isNamespace && !shared.modules.has(source) ? bindingModule(source as Members, hasOwnDefault(source)) : source;
  return shared.modules.get(members) ?? { members: members as Members, receiver: members };
}

/** A module's variable can be assigned only through the cell that the compiler exports beside it. */
function cellOf({ members, receiver }: Binding, name: string): { value: unknown } | undefined {
  const cell = `${name}$state`;
  // Cells survive `{ ...Normal }`, where the copy's own property is the state.
  return receiver === undefined && cell in members ? (members[cell] as { value: unknown }) : undefined;
}

export function readMember(binding: Binding, name: string): unknown {
  const cell = cellOf(binding, name);
  return cell ? cell.value : binding.members[name];
}

export function writeMember(binding: Binding, name: string, value: unknown, policy: string): void {
  const cell = cellOf(binding, name);
  if (cell) cell.value = value;
  else if (binding.receiver) binding.members[name] = value;
  else {
    throw new TypeError(
      `${policy}.${name} cannot be assigned in this binding module. ` +
        "Declare it with `export let` in a module beside the policy, or bind an object instead.",
    );
  }
}

/** Which of the objects in `typeof a & typeof b` supplies `policy`: the one that has all of its members that any has. */
export function chooseBinding(policy: PolicyInfo, bindings: readonly Binding[]): Binding {
  if (bindings.length === 1) return bindings[0]!;
  const supplied = policy.members.filter((name) => bindings.some(({ members }) => name in members));
  const fitting = bindings.filter(({ members }) => supplied.every((name) => name in members));
  if (new Set(fitting.map(({ members }) => members)).size === 1) return fitting[0]!;
  const problem = fitting.length === 0 ? "its members are split between them" : "more than one fits";
  throw new TypeError(
    `Cannot tell which object of the intersection binds ${policy.name}: ${problem}. ` +
      "Merge them into one object, and pass `typeof` that.",
  );
}
