// An error that nothing catches would end the process, or fail whichever test is running, and the report would be lost.
import { builtIn } from "../../node.js";
import { currentScene } from "./scene.js";

type Listener = (...args: unknown[]) => void;

let users = 0;
let restore: (() => void)[] = [];

/** A test runner's listener would hear of the run's errors too, so for now it hears only what is passed on. */
function divert(event: "uncaughtException" | "unhandledRejection"): () => void {
  const process: NodeJS.EventEmitter = builtIn!("node:process");
  const others = process.rawListeners(event) as Listener[];
  const putBack = (): void => {
    if (!process.listeners(event).includes(listener)) return;
    for (const other of others.toReversed()) process.prependListener(event, other);
    process.off(event, listener);
  };
  const listener: Listener = (error, ...rest) => {
    const scene = currentScene();
    if (scene) return scene.director.escaped(error, event === "unhandledRejection");
    for (const other of others) other.call(process, error, ...rest);
    if (others.length > 0 || process.listenerCount(event) > 1) return;
    putBack();
    if (event === "unhandledRejection") void Promise.reject(error);
    else
      queueMicrotask(() => {
        throw error;
      });
  };
  process.on(event, listener);
  for (const other of others) process.off(event, other);
  return putBack;
}

/** Hands each run the errors that escape from it, until the result is called. */
export function catchEscapes(): () => void {
  if (users++ === 0) restore = [divert("uncaughtException"), divert("unhandledRejection")];
  return () => {
    if (--users === 0) for (const putBack of restore) putBack();
  };
}
