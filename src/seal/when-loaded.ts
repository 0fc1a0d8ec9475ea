// Loading node:crypto, node:tls and the like takes longer than a small suite does. So each is sealed when something
// else loads it, which Node tells in only one way for `import`, `require` and its own use alike: it extends a list.
import { outside } from "../runtime/scope.js";

const loaded = (process as { moduleLoadList?: string[] }).moduleLoadList;
const waiting = new Map<string, () => void>();

function finish(entry: string): void {
  const seal = waiting.get(entry);
  waiting.delete(entry);
  seal?.();
}

/** Whether the list tells of a module as it is loaded. If not, nothing waits. */
const isTold = ((): boolean => {
  if (!Array.isArray(loaded) || !Object.isExtensible(loaded) || !loaded.includes("NativeModule fs")) return false;
  const set = (target: object, key: PropertyKey, entry: string, list: object): boolean => {
    const isSet = Reflect.set(target, key, entry, list);
    if (list === loaded) finish(entry);
    return isSet;
  };
  Object.setPrototypeOf(loaded, new Proxy(Array.prototype, { set }));
  return true;
})();

/** Calls `seal` before anything has used the module `name`, if it is not loaded yet, and otherwise now. */
export function whenLoaded(name: string, seal: () => void): void {
  const entry = `NativeModule ${name}`;
  if (!isTold || loaded!.includes(entry)) return seal();
  // Node takes the names for `import` afterwards. Taking them here would read a lazy export in the midst of its getter.
  waiting.set(entry, () => outside(seal));
}
