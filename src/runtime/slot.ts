import { bindingOf, chooseBinding, readMember, writeMember } from "./binding.js";
import { counterpartOf, refuseUnreached } from "./counterparts.js";
import { bindingInForce } from "./handing.js";
import { callMember, needsInside } from "./inside.js";
import { promisified } from "./promisified.js";
import { scopes } from "./scope.js";
import { remember, shared, type Binding, type PolicyInfo } from "./shared.js";

type Members = Record<string, unknown>;
type Callable = (...args: unknown[]) => unknown;

const view = (get: (name: string) => unknown, set?: (name: string, value: unknown) => void): Members =>
  new Proxy(
    {},
    {
      get: (_, name) => get(name as string),
      set: (_, name, value) => (set?.(name as string, value), set !== undefined),
    },
  );

/** One policy's binding, as compiled code reaches it. Each kind of use has a view. */
export class Slot {
  /** `T.read(path)` becomes `slot.call.read(path)`. */
  readonly call: Members = view((name) => this.#callee(name, false));
  /** For `T.read?.(path)`. */
  readonly optional: Members = view((name) => this.#callee(name, true));
  /** For assignments, and for reads whose value is used on the spot. */
  readonly state: Members = view(
    (name) => readMember(this.#binding(name), name),
    (name, value) => writeMember(this.#binding(name), name, value, this.policy.name),
  );
  /** For a member that is kept or passed on, and may be called later. */
  readonly value: Members = view((name) => this.#take(name));

  readonly #current: () => Binding | undefined;
  readonly #standIns = new WeakMap<object, WeakMap<object, Map<string, unknown>>>();

  /** `current` gives nothing where the binding is a guard. `handed` is the binding, if a test gave it as an argument. */
  constructor(
    readonly policy: PolicyInfo,
    readonly isSelected: boolean,
    current: () => Binding | undefined,
    readonly handed?: Binding,
  ) {
    this.#current = current;
  }

  /** The slot for this policy that is fixed to one of `sources`, the objects of a policy argument. */
  bind(...sources: unknown[]): Slot {
    return this.#fixed(sources, true);
  }

  /** As `bind`, for a binding that production links. It keeps the static rule under the seal. */
  link(source: unknown): Slot {
    return this.#fixed([source], false);
  }

  #fixed(sources: unknown[], isHanded: boolean): Slot {
    const { policy } = this;
    const binding = chooseBinding(
      policy,
      sources.map((source) => bindingOf(source, policy.name)),
    );
    const slots = remember(shared.fixedSlots, binding.members, () => new Map<string, object>());
    const make = (): Slot => new Slot(policy, false, () => binding, isHanded ? binding : undefined);
    return remember(slots, isHanded ? policy.id : `linked ${policy.id}`, make) as Slot;
  }

  #apply(member: Callable, name: string, self: unknown, args: unknown[]): unknown {
    if (!needsInside(member, name)) return Reflect.apply(member, self, args);
    const forwards = this.isSelected && !bindingInForce(this.policy.id) && counterpartOf(this.policy) !== undefined;
    return callMember(member, name, self, args, forwards);
  }

  #binding(member: string): Binding {
    const binding = this.#current();
    if (binding) return binding;
    const { name } = this.policy;
    throw new Error(
      `${name}.${member} was used in a test build, and ${name} has no mock. Pass a binding (f<typeof fake>()), ` +
        `run the code in rebind<${name}>(fake, ...), or add mock.ts beside the policy.`,
    );
  }

  #callee(name: string, optional: boolean): unknown {
    const binding = this.#binding(name);
    const member = readMember(binding, name);
    if (typeof member === "function" && needsInside(member, name))
      return (...args: unknown[]) => this.#apply(member as Callable, name, binding.receiver, args);
    // A bound function adds no frame to stack traces.
    if (typeof member === "function") return Function.prototype.bind.call(member, binding.receiver);
    if (optional && (member === undefined || member === null)) return undefined;
    throw new TypeError(`${this.policy.name}.${name} is not a function in this binding. Add it to the binding.`);
  }

  #take(name: string): unknown {
    const binding = this.#current();
    if (!binding && !this.policy.values.includes(name)) return this.#standIn(name, undefined, this);
    const member = this.state[name];
    if (typeof member !== "function") return member;
    const needsNothing = !this.isSelected && !scopes.seal && binding?.receiver === undefined;
    return needsNothing ? member : this.#standIn(name, binding, member);
  }

  /** A function that calls the member with the right `this`, in whichever binding is in force when it is called. */
  #standIn(name: string, takenFrom: Binding | undefined, taken: object): unknown {
    const byMember = remember(
      this.#standIns,
      takenFrom?.members ?? this,
      () => new WeakMap<object, Map<string, unknown>>(),
    );
    const cache = remember(byMember, taken, () => new Map<string, unknown>());
    return remember(cache, name, () => {
      const resolve = (): Callable => {
        const binding = this.#binding(name);
        // As in plain code, what was taken from state is not changed by a later assignment.
        const member = binding.members === takenFrom?.members ? taken : readMember(binding, name);
        if (typeof member !== "function") this.#callee(name, false);
        return member as Callable;
      };
      const call = (member: Callable, self: unknown, args: unknown[]): unknown =>
        this.#apply(member, name, this.#binding(name).receiver ?? self, args);
      // `const run = promisify(T.exec)` is common at the top of a module, and would keep that moment's binding.
      function promised(this: unknown, ...args: unknown[]): unknown {
        return call(process.getBuiltinModule("node:util").promisify(resolve()) as Callable, this, args);
      }
      const isPromiseForm = (key: PropertyKey): boolean =>
        key === promisified && this.isSelected && globalThis.process?.getBuiltinModule !== undefined;
      // A bound function has no fixed properties, which a proxy would have to report unchanged.
      const standIn: Callable = new Proxy(function () {}.bind(undefined), {
        apply: (_, self, args) => call(resolve(), self, args),
        construct: (_, args, target) => Reflect.construct(resolve(), args, target === standIn ? resolve() : target),
        get: (_, key) => (isPromiseForm(key) ? promised : Reflect.get(resolve(), key)),
        set: (_, key, value) => Reflect.set(resolve(), key, value),
        has: (_, key) => Reflect.has(resolve(), key),
        // Printing a function lists its keys, which must not set off a guard.
        ownKeys: (target) => Reflect.ownKeys(this.#current() ? resolve() : target),
        getOwnPropertyDescriptor: (target, key) => {
          const property = Reflect.getOwnPropertyDescriptor(this.#current() ? resolve() : target, key);
          return property && { ...property, configurable: true };
        },
      });
      shared.standIns.set(standIn, resolve);
      return standIn;
    });
  }
}

const selectedSlots = new WeakMap<object, Slot>();

/** The slot for a policy's selected binding, one for each `owner`. Without `load` the binding is a guard. */
export function selected(owner: object, policy: PolicyInfo, load?: () => unknown): Slot {
  return remember(selectedSlots, owner, () => {
    let loaded: Binding | undefined;
    const counterpart = counterpartOf(policy);
    function current(): Binding | undefined {
      const rebound = bindingInForce(policy.id);
      if (rebound || !load) return rebound;
      loaded ??= bindingOf(load(), policy.name);
      if (counterpart) refuseUnreached(policy, counterpart, loaded);
      return loaded;
    }
    return new Slot(policy, true, current);
  });
}

/** What `value` is compared as: a stand-in equals the member that it stands for. */
export function identity(value: unknown): unknown {
  const resolve = typeof value === "function" ? shared.standIns.get(value) : undefined;
  return resolve ? identity(resolve()) : value;
}
