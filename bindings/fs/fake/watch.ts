// `watch` and `promises.watch`, with the events that libuv makes of inotify's.
import { EventEmitter, on } from "node:events";
import { posix } from "node:path";
import { carry } from "../../../src/runtime/scope.js";
import { abortError, invalidType } from "../../support/errors.js";
import { later } from "../../support/later.js";
import { nextTurn } from "../../support/turns.js";
import { encoded, toBoolean, toObject, toOptions, toPath, type Options } from "./arguments.js";
import type { Notice } from "./disk/disk.js";
import { READ, type Inode } from "./disk/inode.js";
import { failure, unmodelled } from "./errors.js";
import type { Machine } from "./machine.js";
import { takesTurns } from "./tasks.js";

/** The path of a notice's entry from `directory`, if it is there or, for a recursive watcher, below. */
function nameWithin(directory: Inode, entry: Notice["entry"], isRecursive: boolean): string | undefined {
  if (!entry?.parent) return undefined;
  if (entry.parent.node === directory) return entry.name;
  const above = isRecursive ? nameWithin(directory, entry.parent, true) : undefined;
  return above && `${above}/${entry.name}`;
}

class FSWatcher extends EventEmitter {
  #stop: (() => void) | undefined;

  constructor(machine: Machine, path: string, options: Options) {
    super();
    const { encoding, recursive, signal, ignore } = options;
    if (ignore !== undefined) throw unmodelled("the ignore option of watch", "Filter in the listener.");
    const node = watched(machine, path);
    const ownName = posix.basename(machine.paths.plain(path));
    const { sep } = machine.paths.styleOf(path);
    let unread: { key: string } | undefined;

    const report = carry(({ event, isDirectory }: Notice, name: string): void => {
      const type = !isDirectory && (event === "written" || event === "changed") ? "change" : "rename";
      const emit = (): unknown => this.#stop && this.emit("change", type, encoded(name.replaceAll("/", sep), encoding));
      if (!takesTurns(machine)) return void emit();
      // The kernel merges an event with the one before, if that is the same and has not been read.
      if (unread?.key === `${event} ${name}`) return;
      const queued = (unread = { key: `${event} ${name}` });
      nextTurn(() => {
        if (unread === queued) unread = undefined;
        emit();
      }, this);
    });
    const hear = (notice: Notice): void => {
      const name = notice.node === node ? ownName : nameWithin(node, notice.entry, Boolean(recursive));
      if (name !== undefined) report(notice, name);
    };
    const close = (): void => this.close();
    machine.disk.watchers.add(hear);
    this.#stop = () => {
      machine.disk.watchers.delete(hear);
      signal?.removeEventListener("abort", close);
    };
    if (signal?.aborted) later(close);
    else signal?.addEventListener("abort", close);
  }

  close(): void {
    if (!this.#stop) return;
    this.#stop();
    this.#stop = undefined;
    later(() => this.emit("close"));
  }

  ref(): this {
    return this;
  }

  unref(): this {
    return this;
  }
}

function watched(machine: Machine, path: string): Inode {
  const fail = failure("watch", path);
  try {
    const { node } = machine.find(path, fail);
    return node.allows(READ) ? node : fail("EACCES");
  } catch (error) {
    throw Object.assign(error as Error, { filename: path });
  }
}

export function watch(machine: Machine, path: unknown, options?: unknown, listener?: unknown): FSWatcher {
  const onChange = typeof options === "function" ? options : listener;
  if (onChange && typeof onChange !== "function") throw invalidType("listener", "of type function", onChange);
  const watcher = new FSWatcher(machine, toPath(path, "filename"), toOptions(options));
  return onChange ? watcher.on("change", onChange as () => void) : watcher;
}

export async function* changes(machine: Machine, path: unknown, given?: unknown): AsyncGenerator<object> {
  const options = toOptions(toObject(given));
  const { signal } = options;
  for (const name of ["persistent", "recursive"]) toBoolean(options, name);
  if (signal?.aborted) throw abortError(signal);
  const watcher = new FSWatcher(machine, toPath(path, "filename"), options);
  try {
    for await (const [eventType, filename] of on(watcher, "change", { signal }))
      yield { __proto__: null, eventType, filename };
  } finally {
    watcher.close();
  }
}
