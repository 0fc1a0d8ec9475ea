import { bindingModule, bindingOf, isObject, readMember, writeMember } from "../../runtime/binding.js";
import { remember, type Binding } from "../../runtime/shared.js";
import { isDouble } from "./known.js";
import { captureProperties, isPlainObject, snapshot } from "./snapshot.js";

const isCell = (name: string): boolean => name.endsWith("$state");
const isMemberName = (name: string): boolean => !isCell(name) && !(name in Object.prototype) && name !== "__esModule";

/** Bundlers and CommonJS turn a module into an ordinary object, which the runtime would not take for a module. */
function isCompiledModule(source: object): boolean {
  if (Object.hasOwn(source, "__esModule")) return true;
  const properties = Object.entries(Object.getOwnPropertyDescriptors(source));
  return (
    properties.every(([, { get, set }]) => get && !set) &&
    properties.some(([name]) => name === "default" || isCell(name))
  );
}

/** The binding that an object, a class or a module stands for. */
export function toBinding(source: unknown, caller: string): Binding {
  if (!isObject(source)) {
    throw new TypeError(`${caller}() takes a binding (a module, an object or a class), not ${String(source)}.`);
  }
  const isModule = !isDouble(source) && isCompiledModule(source);
  return bindingOf(isModule ? bindingModule(source as Binding["members"], "default" in source) : source, caller);
}

function namesOf(members: object): string[] {
  const names: string[] = [];
  const isRoot = (object: object): boolean =>
    object !== members && (Object.getPrototypeOf(object) === null || Object.hasOwn(object, "apply"));
  for (let object: object | null = members; object && !isRoot(object); object = Object.getPrototypeOf(object)) {
    const builtIn = typeof object === "function" ? ["length", "name", "prototype"] : ["constructor", "__esModule"];
    names.push(...Object.getOwnPropertyNames(object).filter((name) => !builtIn.includes(name) && !isCell(name)));
  }
  return names;
}

/** Where a double's members come from: those that the test gave, then those of the binding that it wraps. */
export class Layers {
  /** Members given as an object literal. They are copied, so that two doubles given one object share no variable. */
  readonly own: Binding["members"] = Object.create(null);
  readonly bindings: readonly Binding[];
  /** The members that have been assigned, each with a way to undo that. */
  readonly #assigned = new Map<string, () => void>();
  readonly #restore: (() => void)[];

  constructor(given: object | undefined, wrapped?: Binding) {
    const first = given === undefined ? undefined : toBinding(given, wrapped ? "wrap" : "mock");
    const isLiteral = first?.receiver !== undefined && isPlainObject(first.members);
    if (isLiteral) {
      for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(first.members)))
        Object.defineProperty(this.own, name, { ...descriptor, configurable: true });
    }
    const own = { members: this.own, receiver: this.own };
    this.bindings = [own, isLiteral ? undefined : first, wrapped].filter((binding) => binding !== undefined);
    this.#restore = this.bindings.filter(({ members }) => !isDouble(members)).map(snapshotOf);
  }

  has(name: string): boolean {
    return isMemberName(name) && this.bindings.some(({ members }) => name in members);
  }

  find(name: string): Binding | undefined {
    if (!isMemberName(name)) return undefined;
    return this.bindings.find(({ members }) => name in members) ?? this.#openMock(name);
  }

  /** A mock that was not told its policy answers to names that it cannot list. */
  #openMock(name: string): Binding | undefined {
    return this.bindings.find(({ members }) => isDouble(members) && members[name] !== undefined);
  }

  names(): string[] {
    return this.bindings.flatMap(({ members }) => namesOf(members));
  }

  /** State goes to the binding that has it, whose own functions must see the new value. */
  write(name: string, value: unknown, label: string): void {
    const binding = this.find(name) ?? this.bindings[0]!;
    // The snapshot misses what is behind a setter; a double inside this one resets itself.
    const isUndone = !this.#assigned.has(name) && name in binding.members && !isDouble(binding.members);
    const before = isUndone ? readMember(binding, name) : undefined;
    writeMember(binding, name, value, label);
    remember(this.#assigned, name, () => () => isUndone && writeMember(binding, name, before, label));
  }

  /** Puts a member in front of any other of that name. */
  define(name: string, descriptor: PropertyDescriptor): boolean {
    remember(this.#assigned, name, () => () => {});
    return Reflect.defineProperty(this.own, name, { ...descriptor, configurable: true });
  }

  wasAssigned(name: string): boolean {
    return this.#assigned.has(name);
  }

  reset(): void {
    for (const undo of this.#assigned.values()) undo();
    this.#assigned.clear();
    for (const restore of this.#restore) restore();
  }
}

function snapshotOf(binding: Binding): () => void {
  if (binding.receiver) {
    const { contents, restore } = captureProperties(binding.members);
    const restoreContents = snapshot(contents);
    return () => (restore(), restoreContents());
  }
  const values = namesOf(binding.members).map((name) => [name, readMember(binding, name)] as const);
  const restoreContents = snapshot(values.map(([, value]) => value));
  return () => {
    for (const [name, value] of values) if (`${name}$state` in binding.members) writeMember(binding, name, value, "");
    restoreContents();
  };
}
