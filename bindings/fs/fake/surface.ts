// The functions of node:fs and node:fs/promises, on one machine.
import { constants } from "node:fs";
import { promisified } from "../../../src/runtime/promisified.js";
import { invalidType } from "../../support/errors.js";
import { descriptorCalls, pathCalls, transfers } from "../members.js";
import { invalidValue, toObject, toPath } from "./arguments.js";
import { glob } from "./calls/glob.js";
import { calls } from "./calls/index.js";
import { exists, nativeRealpath } from "./calls/metadata.js";
import { coded } from "./errors.js";
import { callbackForm, promiseForm, syncForm, transferForm, type Member } from "./forms.js";
import { FileHandle } from "./handle.js";
import type { Machine } from "./machine.js";
import { pollingCalls } from "./poll.js";
import { streamCalls, type Streams } from "./streams.js";
import { mapped, promiseOf, runLater, runSync, type Call } from "./tasks.js";
import { changes, watch } from "./watch.js";

const bothForms = [...pathCalls, ...descriptorCalls].map((name) => [name, `${name}Sync`] as const);

/** A temporary directory that `using` removes. */
function disposable(machine: Machine, path: string, dispose: symbol, rm: Member): object {
  const full = machine.resolve(String(path));
  const remove = (): unknown => rm(full, { recursive: true, force: true });
  return { path, remove, [dispose]: remove };
}

function blobOf(machine: Machine, path: unknown, options: unknown): Blob {
  const { type = "" } = toObject(options);
  if (typeof type !== "string") throw invalidType("options.type", "of type string", type);
  if (!machine.peek(toPath(path))) throw invalidValue("path", path, "cannot be opened as a blob");
  return new Blob([runSync(calls.readFile({ machine, form: "sync" }, path)) as Buffer<ArrayBuffer>], { type });
}

function promiseCalls(machine: Machine, streams: Streams): Record<string, unknown> {
  const promises: Record<string, Member> = {};
  for (const name of pathCalls) promises[name] = promiseForm(machine, calls[name]);
  for (const name of ["readFile", "writeFile", "appendFile", "truncate"] as const) {
    const byPath: Call = (caller, path, ...rest) => calls[name](caller, toPath(path), ...rest);
    promises[name] = (file, ...rest) =>
      file instanceof FileHandle && name !== "truncate"
        ? FileHandle.perform(file, name, rest)
        : promiseForm(machine, byPath)(file, ...rest);
  }
  promises.open = promiseForm(machine, (...args) =>
    mapped(calls.open(...args), (fd) => new FileHandle(fd as number, machine, streams)),
  );
  promises.watch = (path, options) => changes(machine, path, options);
  promises.glob = async function* (pattern, options) {
    yield* await promiseOf(machine, () => glob({ machine, form: "promise" }, pattern, options));
  };
  promises.mkdtempDisposable = async (...args) =>
    disposable(machine, (await promises.mkdtemp!(...args)) as string, Symbol.asyncDispose, promises.rm!);
  promises.lchmod = async () => {
    throw coded("ERR_METHOD_NOT_IMPLEMENTED", new Error("The lchmod() method is not implemented"));
  };
  return Object.assign(promises, { constants });
}

export function addMembers(target: object, machine: Machine): void {
  const fs = target as Record<string, Member>;
  for (const [name, syncName] of bothForms) {
    fs[syncName] = syncForm(machine, calls[name]);
    fs[name] = name in transfers ? transferForm(machine, calls[name], name) : callbackForm(machine, calls[name]);
  }
  Object.assign(fs.realpath!, { native: callbackForm(machine, nativeRealpath) });
  Object.assign(fs.realpathSync!, { native: syncForm(machine, nativeRealpath) });
  const rethrow = (error: unknown): void => {
    if (error) throw error;
  };
  fs.close = (fd, callback = rethrow) => callbackForm(machine, calls.close)(fd, callback);
  fs.existsSync = syncForm(machine, exists);
  fs.exists = (path, callback) => {
    if (typeof callback !== "function") throw invalidType("cb", "of type function", callback);
    runLater(machine, exists({ machine, form: "callback" }, path), callback as Member, rethrow);
  };
  Object.assign(fs.exists, { [promisified]: promiseForm(machine, exists) });

  const streams = streamCalls(fs);
  Object.assign(fs, streams, pollingCalls(machine));
  fs.watch = (path, options, listener) => watch(machine, path, options, listener);
  fs.glob = callbackForm(machine, glob);
  fs.globSync = syncForm(machine, glob);
  fs.openAsBlob = (path, options) => Promise.resolve(blobOf(machine, path, options));
  fs.openAsBlobSync = (path, options) => blobOf(machine, path, options);
  fs.mkdtempDisposableSync = (...args) =>
    disposable(machine, fs.mkdtempSync!(...args) as string, Symbol.dispose, fs.rmSync!);
  Object.assign(fs, { promises: promiseCalls(machine, streams) });
}
