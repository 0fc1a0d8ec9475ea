// A handle's methods are replaced on the handle itself: a proxy would break its identity and its private fields.
import { isObject } from "../../runtime/binding.js";
import { follow, isPromise, type Callable } from "../doubles/call.js";
import type { Double } from "../doubles/double.js";
import { intercepted } from "../doubles/intercepted.js";
import { findDouble } from "../doubles/registry.js";
import { Site } from "../messages/site.js";
import { handleMethods, hasCallback } from "./stock.js";

export type HandleKind = keyof typeof handleMethods;
type Methods = Record<PropertyKey, Callable>;

export const hasMethods = (value: unknown, ...names: PropertyKey[]): boolean =>
  isObject(value) && !findDouble(value) && names.every((name) => typeof (value as Methods)[name] === "function");

export function kindOf(value: unknown): HandleKind | undefined {
  // Standard output is a socket too, and is shared with the test runner.
  if (hasMethods(value, "push", "_write", "destroy")) return "_isStdio" in (value as object) ? undefined : "Socket";
  if (hasMethods(value, "listen", "close", "emit")) return "Server";
  if (hasMethods(value, "readFile", "close") && "fd" in (value as object)) return "FileHandle";
  return hasMethods(value, "readSync", "closeSync", Symbol.asyncIterator) ? "Dir" : undefined;
}

export function replaceMethod(
  handle: object,
  name: PropertyKey,
  replace: (original: Callable) => Callable | null,
): void {
  const value = replace((handle as Methods)[name]?.bind(handle) as Callable);
  Reflect.defineProperty(handle, name, { value, writable: true, configurable: true });
}

/** Sends the calls of a handle's methods through `double`. A server's connections go to `onConnection`. */
export function watchHandle(
  double: Double,
  handle: object,
  kind: HandleKind,
  onConnection: (socket: object) => void,
): void {
  if (kind === "Socket") return watchSocket(double, handle);
  // A method may call itself again, or be built on its Sync form; only the outer call is the program's.
  const inner = { isRunning: false, pending: new Set<string>() };
  for (const name of handleMethods[kind].filter((method) => hasMethods(handle, method))) {
    replaceMethod(handle, name, (original) => {
      const real = (args: unknown[]): unknown => runInner(inner, `${name}Sync`, original, args);
      const method: Callable = (...args) =>
        inner.isRunning || inner.pending.has(name)
          ? original(...args)
          : double.invoke({ kind: "call", member: `${kind}.${name}`, args, site: new Site(method), real, handle });
      return method;
    });
  }
  if (kind !== "Server") return;
  replaceMethod(handle, "emit", (emit) => (event, ...args) => {
    if (event === "connection") onConnection(args[0]);
    return emit(event, ...args);
  });
}

function runInner(
  inner: { isRunning: boolean; pending: Set<string> },
  syncForm: string,
  method: Callable,
  args: unknown[],
): unknown {
  const settle = (): void => void inner.pending.delete(syncForm);
  const callback: Callable = function (this: unknown, ...results) {
    settle();
    return (args.at(-1) as Callable).apply(this, results);
  };
  inner.isRunning = true;
  try {
    const result = method(...(hasCallback(args) ? [...args.slice(0, -1), callback] : args));
    if (isPromise(result) || hasCallback(args)) inner.pending.add(syncForm);
    return isPromise(result) ? follow(result, settle, settle) : result;
  } finally {
    inner.isRunning = false;
  }
}

/** Works below the stream's buffers, where a real failure would arise: one call for each chunk. */
function watchSocket(double: Double, socket: object): void {
  const { _write, _writev } = socket as Partial<Methods>;
  // A stream may have only `_writev`, which must go, or chunks that wait together would be one call.
  const write: Callable = _writev
    ? (chunk, encoding, done) => _writev.call(socket, [{ chunk, encoding }], done)
    : _write!;
  replaceMethod(socket, "_write", () => intercepted(double, "Socket.write", write, socket, { handle: socket }));
  replaceMethod(socket, "_writev", () => null);
  replaceMethod(socket, "push", (push) => {
    const read = intercepted(double, "Socket.read", push, socket, { handle: socket });
    return (chunk, ...rest) => (chunk === null ? push(chunk) : read(chunk, ...rest));
  });
}
