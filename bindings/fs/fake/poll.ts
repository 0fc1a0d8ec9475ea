// `watchFile`. Its timer is set only once something has changed, so that a clock can still run out of timers.
import { EventEmitter } from "node:events";
import { carry } from "../../../src/runtime/scope.js";
import { invalidType } from "../../support/errors.js";
import { later } from "../../support/later.js";
import { toInteger, toPath, type Options } from "./arguments.js";
import { statsOf } from "./calls/stats.js";
import type { Member } from "./forms.js";
import type { Machine } from "./machine.js";
import { job, runLater } from "./tasks.js";

class StatWatcher extends EventEmitter {
  #stop: (() => void) | undefined;

  constructor(machine: Machine, path: string, { interval: given = 5007, bigint }: Options) {
    super();
    const { disk, timers } = machine;
    const interval = toInteger("interval", given, 0, 2 ** 32 - 1) || 1;
    const started = disk.now();
    const look = () => {
      const node = machine.peek(path)?.node;
      return { state: node && `${node.ino} ${node.version}`, stats: statsOf(node, bigint) };
    };
    let last = look();
    // When a file comes back, it is compared with what it was before it went.
    let previous = last.stats;
    let timer: unknown;

    const poll = (): void => {
      timer = undefined;
      const [before, old] = [last.state, previous];
      last = look();
      if (last.state) previous = last.stats;
      if (last.state !== before) this.emit("change", last.stats, old);
    };
    const schedule = carry((): void => {
      if (timer !== undefined || look().state === last.state) return;
      timer = timers.setTimeout(poll, interval - (Math.max(0, disk.now() - started) % interval));
    });
    disk.watchers.add(schedule);
    this.#stop = () => {
      disk.watchers.delete(schedule);
      if (timer !== undefined) timers.clearTimeout(timer as never);
    };
    const { state, stats } = last;
    const reportMissing = (): unknown => this.#stop && this.emit("change", stats, statsOf(undefined, bigint));
    if (!state) runLater(machine, job(Boolean), reportMissing, reportMissing);
  }

  stop(): void {
    if (!this.#stop) return;
    this.#stop();
    this.#stop = undefined;
    later(() => this.emit("stop"));
  }

  ref(): this {
    return this;
  }

  unref(): this {
    return this;
  }
}

export function pollingCalls(machine: Machine): Record<"watchFile" | "unwatchFile", Member> {
  const watchers = new Map<string, StatWatcher>();
  return {
    watchFile(given, ...rest) {
      const path = machine.resolve(toPath(given, "filename"));
      const [options, listener] = typeof rest[0] === "object" && rest[0] !== null ? rest : [{}, rest[0]];
      if (typeof listener !== "function") throw invalidType("listener", "of type function", listener);
      if (!watchers.has(path)) watchers.set(path, new StatWatcher(machine, path, options as Options));
      return watchers.get(path)!.on("change", listener as Member);
    },
    unwatchFile(given, listener) {
      const path = machine.resolve(toPath(given, "filename"));
      const watcher = watchers.get(path);
      if (typeof listener === "function") watcher?.off("change", listener as Member);
      else watcher?.removeAllListeners("change");
      if (watcher?.listenerCount("change") !== 0) return;
      watcher.stop();
      watchers.delete(path);
    },
  };
}
