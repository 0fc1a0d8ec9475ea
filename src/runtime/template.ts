import { isObject } from "./binding.js";
import { remember, shared } from "./shared.js";
import type { Slot } from "./slot.js";

type Callable = (...args: unknown[]) => unknown;
/** Makes one instantiation from one slot for each policy of each policy parameter. */
type Factory = (...slots: Slot[]) => Callable;

interface Node {
  instance?: Callable;
  readonly next: WeakMap<Slot, Node>;
}

const newNode = (): Node => ({ next: new WeakMap() });

/** A template's instantiations, each made once. */
export class Template {
  readonly #root = newNode();

  constructor(
    /** Calls `publish` as soon as the instantiation exists, so that a static initialiser can name it. */
    private readonly make: (slots: Slot[], publish: (instance: Callable) => void) => Callable,
    private readonly selectedSlots: readonly Slot[],
  ) {}

  instance(given: readonly Slot[] = this.selectedSlots): Callable {
    // Every file has its own slot for the selected binding; only this template's knows the module.
    const slots = given.map((slot, index) => (slot.isSelected ? this.selectedSlots[index]! : slot));
    const node = slots.reduce((parent, slot) => remember(parent.next, slot, newNode), this.#root);
    if (node.instance) return node.instance;
    const publish = (instance: Callable): void => void shared.templates.set((node.instance = instance), this);
    try {
      publish(this.make(slots, publish));
    } catch (error) {
      node.instance = undefined;
      throw error;
    }
    return node.instance!;
  }
}

function named(instance: Callable, name: string): Callable {
  if (instance.name === "") Object.defineProperty(instance, "name", { value: name });
  return instance;
}

/** Defines `const f = <T>() => ...`, and gives its instantiation for the selected bindings. */
export function defineFunction(name: string, selectedSlots: Slot[], factory: Factory): Callable {
  return new Template((slots) => named(factory(...slots), name), selectedSlots).instance();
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
  const template = new Template(
    // A decorator may replace the class, so what the factory returns is enrolled as well.
    (slots, publish) => enrol(factory((instance) => publish(enrol(restoreName(instance))), ...slots)),
    selectedSlots,
  );
  return template.instance();
}

// A function declaration can be called, and instantiated, before its module has run, so it cannot be registered.
// It compiles to a hoisted shell, which has this text in it and gives up its template when called on `probe`.
const shellMark = "policybind shell";
const probe = Symbol.for("policybind.probe");
const shells = new WeakMap<Factory, Template>();

/** What a shell must call, given its `this`. */
export function enter(_mark: typeof shellMark, self: unknown, name: string, slots: Slot[], factory: Factory): Callable {
  const template = remember(shells, factory, () => new Template((given) => named(factory(...given), name), slots));
  return self === probe ? () => template : template.instance();
}

function templateOf(value: unknown): Template | undefined {
  if (typeof value !== "function") return undefined;
  const known = shared.templates.get(value) as Template | undefined;
  if (known || !Function.prototype.toString.call(value).includes(shellMark)) return known;
  const template = Reflect.apply(value, probe, []) as Template;
  shared.templates.set(value, template);
  shellTemplates.set(template, value as Callable);
  return template;
}

const shellTemplates = new WeakMap<Template, Callable>();

function instanceOf(value: unknown, slots: Slot[], inherited: boolean): Callable {
  const template = templateOf(value);
  if (template) return template.instance(slots);
  // A subclass may override a static template with a plain method.
  if (inherited || slots.every((slot) => slot.isSelected)) return value as Callable;
  throw new TypeError(
    `Cannot give a binding to ${typeof value === "function" ? value.name || "this function" : String(value)}: ` +
      "it is not a template at run time. Build its module in test mode too, and do not wrap or replace it.",
  );
}

/** `f<typeof fake>` as a value. */
export function instantiate(value: unknown, slots: Slot[], inherited = false): unknown {
  const instance = instanceOf(value, slots, inherited);
  // The selected instantiation of a declaration is known to everyone else as its shell.
  const shell = slots.every((slot) => slot.isSelected) && shellTemplates.get(templateOf(value)!);
  return shell || instance;
}

/** `f<typeof fake>` where it is called. Leaving the shell out keeps recursion as deep as in production. */
export function callee(value: unknown, slots: Slot[], inherited = false, receiver?: unknown): unknown {
  const instance = instanceOf(value, slots, inherited);
  return receiver === undefined || typeof instance !== "function" ? instance : instance.bind(receiver);
}
