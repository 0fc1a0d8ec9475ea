import { MessageChannel, receiveMessageOnPort, type MessagePort } from "node:worker_threads";

interface Watcher {
  watch(files: readonly string[]): void;
  /** The same, for another thread. */
  readonly port?: MessagePort;
}

/** Tells `node --watch` of files that are compiled in but never loaded, such as a policy or an inlined binding. */
export function watcher(): Watcher {
  if (!process.env.WATCH_REPORT_DEPENDENCIES || !process.send) return { watch: () => {} };
  const watch = (files: readonly string[]): void => void process.send?.({ "watch:require": files });
  const { port1, port2 } = new MessageChannel();
  port1.on("message", watch).unref();
  process.on("exit", () => {
    for (let next; (next = receiveMessageOnPort(port1));) watch(next.message as string[]);
  });
  return { watch, port: port2 };
}
