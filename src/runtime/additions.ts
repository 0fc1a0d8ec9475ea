// What a program adds to a template's declaration belongs to each of its instantiations too.

type Callable = (...args: unknown[]) => unknown;

const isOwn = (key: PropertyKey): boolean =>
  key === "name" || key === "length" || key === "arguments" || key === "caller";

/** A function's instantiation, with the properties of its `declaration` in place of its own. */
export function withPropertiesOf(declaration: Callable, instance: Callable): Callable {
  const ownerOf = (key: PropertyKey): object =>
    isOwn(key) || (key === "prototype" && Symbol.toStringTag in instance) ? instance : declaration;
  return new Proxy(instance, {
    get: (_, key) => Reflect.get(ownerOf(key), key),
    set: (_, key, value) => Reflect.set(ownerOf(key), key, value),
    has: (_, key) => Reflect.has(ownerOf(key), key),
    deleteProperty: (_, key) => Reflect.deleteProperty(ownerOf(key), key),
    ownKeys: () => [...new Set([...Reflect.ownKeys(instance), ...Reflect.ownKeys(declaration)])],
    getOwnPropertyDescriptor(_, key) {
      const own = Reflect.getOwnPropertyDescriptor(instance, key);
      // A proxy may call a property fixed only if its target's is.
      if (own && !own.configurable) return own;
      const property = Reflect.getOwnPropertyDescriptor(ownerOf(key), key);
      return property && { ...property, configurable: true };
    },
    defineProperty: (_, key, property) =>
      Reflect.defineProperty(ownerOf(key), key, property) &&
      (property.configurable !== false || Reflect.defineProperty(instance, key, property)),
  });
}

/** Gives a function that brings an instantiation up to date with what was added to the class `declaration` after now. */
export function additionsTo(declaration: Callable): (instance: Callable) => void {
  const { prototype } = declaration;
  const [statics, members] = [new Set(Reflect.ownKeys(declaration)), new Set(Reflect.ownKeys(prototype))];
  const copied = new WeakMap<object, Map<PropertyKey, unknown>>();
  return (instance) => {
    for (const key of Reflect.ownKeys(declaration)) {
      if (statics.has(key) || Object.hasOwn(instance, key)) continue;
      Reflect.defineProperty(instance, key, {
        get: () => Reflect.get(declaration, key),
        set: (value: unknown) => void Reflect.set(declaration, key, value),
        enumerable: Object.prototype.propertyIsEnumerable.call(declaration, key),
        configurable: true,
      });
    }
    // Copies, since assigning to one through an object must give that object a property of its own.
    for (const key of Reflect.ownKeys(prototype)) {
      if (members.has(key)) continue;
      const property = Reflect.getOwnPropertyDescriptor(prototype, key)!;
      const known = copied.get(instance) ?? new Map<PropertyKey, unknown>();
      const value: unknown = property.get ?? property.value;
      if (known.has(key) && known.get(key) === value) continue;
      copied.set(instance, known.set(key, value));
      Reflect.defineProperty(instance.prototype, key, { ...property, configurable: true });
    }
  };
}
