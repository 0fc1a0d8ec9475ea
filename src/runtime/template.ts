import { additionsTo, withPropertiesOf } from "./additions.js";
import { isObject } from "./binding.js";
import { scopes, type Bindings } from "./scope.js";
import { directly, handedBy, scopeClass, scoped, scopedConstructor } from "./sealed-calls.js";
import { remember, shared } from "./shared.js";
import type { Slot } from "./slot.js";

type Callable = (...args: unknown[]) => unknown;
/** Makes one instantiation from one slot for each policy of each policy parameter. */
type Factory = (...slots: Slot[]) => Callable;

interface Node {
  /** What is called. */
  instance?: Callable;
  /** What a program holds, where that is another object. */
  value?: Callable;
  handed?: Bindings;
  readonly next: WeakMap<Slot, Node>;
}

const newNode = (): Node => ({ next: new WeakMap() });

/** Calls `publish` as soon as the instantiation exists, so that a static initialiser can name it. */
type Make = (slots: Slot[], publish: (instance: Callable) => void, handed: Bindings | undefined) => Callable;

/** A template's instantiations, each made once. */
export class Template {
  readonly #root = newNode();
  /** What the program knows by the template's name. For a function declaration, that is its shell. */
  declaration: Callable | undefined;
  /** Only a class has this, once it is defined. */
  addTo: ((instance: Callable) => void) | undefined;

  constructor(
    private readonly make: Make,
    private readonly selectedSlots: readonly Slot[],
    private readonly isClass = false,
  ) {}

  #node(given: readonly Slot[]): Node {
    // Every file has its own slot for the selected binding; only this template's knows the module.
    const slots = given.map((slot, index) => (slot.isSelected ? this.selectedSlots[index]! : slot));
    const node = slots.reduce((parent, slot) => remember(parent.next, slot, newNode), this.#root);
    if (node.instance) return node;
    const publish = (instance: Callable): void => void shared.templates.set((node.instance = instance), this);
    node.handed = scopes.seal && handedBy(slots);
    try {
      const made = this.make(slots, publish, node.handed);
      // A function expression knows itself by its own name, without what stands in front of it.
      publish(made);
      if (scopes.seal && !this.isClass) publish(scoped(made, node.handed));
    } catch (error) {
      node.instance = undefined;
      throw error;
    }
    return node;
  }

  instance(given: readonly Slot[] = this.selectedSlots): Callable {
    const instance = this.#node(given).instance!;
    const { declaration } = this;
    if (!declaration || instance === declaration) return instance;
    if (this.isClass) this.addTo?.(instance);
    // A generator's prototype is that of its iterators.
    else if (instance.prototype && !(Symbol.toStringTag in instance)) instance.prototype = declaration.prototype;
    return instance;
  }

  /** The instantiation as a value. */
  value(slots: readonly Slot[]): Callable {
    const instance = this.instance(slots);
    const { declaration } = this;
    if (this.isClass || !declaration) return instance;
    if (slots.every((slot) => slot.isSelected)) return declaration;
    const value = (this.#node(slots).value ??= withPropertiesOf(declaration, instance));
    shared.templates.set(value, this);
    return value;
  }

  /** The instantiation where it is called. */
  callee(slots: readonly Slot[]): Callable {
    const instance = this.instance(slots);
    if (!scopes.seal) return instance;
    const { handed } = this.#node(slots);
    if (!this.isClass) return directly(instance, handed);
    return handed ? scopedConstructor(instance, handed) : instance;
  }
}

function named(instance: Callable, name: string): Callable {
  if (instance.name === "") Object.defineProperty(instance, "name", { value: name });
  return instance;
}

/** Defines `const f = <T>() => ...`, and gives its instantiation for the selected bindings. */
export function defineFunction(name: string, selectedSlots: Slot[], factory: Factory): Callable {
  const template = new Template((slots) => named(factory(...slots), name), selectedSlots);
  return (template.declaration = template.instance());
}

/** Puts the static method `name` in place of its factory. */
export function defineMethod(owner: Record<string, Factory>, name: string, selectedSlots: Slot[], key: string): void {
  const value = defineFunction(name, selectedSlots, owner[key]!.bind(owner));
  delete owner[key];
  Object.defineProperty(owner, name, { value, writable: true, configurable: true });
}

/** Defines a class template, and gives its instantiation for the selected bindings. */
export function defineClass(
  name: string,
  selectedSlots: Slot[],
  factory: (publish: (instance: Callable) => void, ...slots: Slot[]) => Callable,
): Callable {
  const classes = new WeakSet<object>();
  const prototypes = new WeakSet<object>();
  function hasInstance(this: Callable, value: unknown): boolean {
    // A subclass inherits this method, and must get the ordinary answer.
    if (!classes.has(this)) return Function.prototype[Symbol.hasInstance].call(this, value);
    for (let at = value; isObject(at);) if (prototypes.has((at = Object.getPrototypeOf(at)) as object)) return true;
    return false;
  }
  const enrol = (instance: Callable): Callable => {
    classes.add(instance);
    prototypes.add(instance.prototype as object);
    const current = (instance as { [Symbol.hasInstance]: object })[Symbol.hasInstance];
    if (current === Function.prototype[Symbol.hasInstance] || "ofTemplate" in current) {
      Object.defineProperty(instance, Symbol.hasInstance, { value: hasInstance, configurable: true });
    }
    return instance;
  };
  hasInstance.ofTemplate = true;
  // The class sits inside a constant of the same name, which makes some tools rename it.
  const restoreName = (instance: Callable): Callable =>
    typeof Object.getOwnPropertyDescriptor(instance, "name")?.value === "string"
      ? Object.defineProperty(instance, "name", { value: name })
      : instance;
  const make: Make = (slots, publish, handed) => {
    const onDefined = (instance: Callable): void => {
      if (scopes.seal) scopeClass(instance, handed);
      publish(enrol(restoreName(instance)));
    };
    // A decorator may replace the class, so what the factory returns is enrolled as well.
    return enrol(factory(onDefined, ...slots));
  };
  const template = new Template(make, selectedSlots, true);
  template.declaration = template.instance();
  template.addTo = additionsTo(template.declaration);
  return template.declaration;
}

// A function declaration can be called, and instantiated, before its module has run, so it cannot be registered.
// It compiles to a hoisted shell, which has this text in it and gives up its template when called on `probe`.
const shellMark = "policybind shell";
const probe = Symbol.for("policybind.probe");
const shells = new WeakMap<Factory, Template>();

/** What a shell must call, given its `this` and its `new.target`. */
export function enter(
  _mark: typeof shellMark,
  self: unknown,
  name: string,
  slots: Slot[],
  factory: Factory,
  target?: Callable,
): Callable {
  const template = remember(shells, factory, () => new Template((given) => named(factory(...given), name), slots));
  if (self === probe) return () => template;
  return target ? (...args) => Reflect.construct(template.instance(), args, target) : template.instance();
}

function templateOf(value: unknown): Template | undefined {
  if (typeof value !== "function") return undefined;
  const known = shared.templates.get(value) as Template | undefined;
  if (known || !Function.prototype.toString.call(value).includes(shellMark)) return known;
  const template = Reflect.apply(value, probe, []) as Template;
  shared.templates.set(value, template);
  template.declaration ??= value as Callable;
  return template;
}

function plain(value: unknown, slots: Slot[], inherited: boolean): Callable {
  // A subclass may override a static template with a plain method.
  if (inherited || slots.every((slot) => slot.isSelected)) return value as Callable;
  throw new TypeError(
    `Cannot give a binding to ${typeof value === "function" ? value.name || "this function" : String(value)}: ` +
      "it is not a template at run time. Build its module in test mode too, and do not wrap or replace it.",
  );
}

/** `f<typeof fake>` as a value. */
export function instantiate(value: unknown, slots: Slot[], inherited = false): unknown {
  return templateOf(value)?.value(slots) ?? plain(value, slots, inherited);
}

/** `f<typeof fake>` where it is called. Leaving the shell out keeps recursion as deep as in production. */
export function callee(value: unknown, slots: Slot[], inherited = false, receiver?: unknown): unknown {
  const instance = templateOf(value)?.callee(slots) ?? plain(value, slots, inherited);
  return receiver === undefined || typeof instance !== "function" ? instance : instance.bind(receiver);
}
