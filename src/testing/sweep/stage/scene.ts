// Which run the code that is executing belongs to. It follows `await`s and callbacks, so sweeps can be concurrent.
import type { AsyncLocalStorage, AsyncResource } from "node:async_hooks";
import { turns, type Director } from "../../../../bindings/support/turns.js";
import { builtIn } from "../../node.js";
import type { CallEvent } from "./events.js";

export interface Host extends Director {
  /** Told of an error that nothing caught. */
  escaped(error: unknown, isRejection: boolean): void;
  /** Told of each thing that Node itself starts for the run. */
  started(id: number, type: string, resource: object): void;
}

export interface Scene {
  readonly director: Host;
  /** The code under test, as against `binding` and `check`, which get no faults and outlive a power cut. */
  readonly isTested: boolean;
  /** The latest call that led here. */
  readonly call?: CallEvent;
}

type Storage = AsyncLocalStorage<Scene | undefined>;

export const hooks = builtIn?.("node:async_hooks");
const key = Symbol.for("policybind.scenes.1");
let storage: Storage;

/** Called before the first run of a sweep. */
export function prepareScenes(): void {
  if (!hooks) throw new Error("This sweep needs Node's AsyncLocalStorage. Elsewhere, only whole calls can be failed.");
  storage = (turns as { [key]?: Storage })[key] ??= new hooks.AsyncLocalStorage();
  turns.director = () => currentScene()?.director;
}

export const currentScene = (): Scene | undefined => storage.getStore();

export const inScene = <R>(scene: Scene, run: () => R): R => storage.run(scene, run);

/** The present async context, to come back to. */
export const here = (): AsyncResource => new hooks!.AsyncResource("policybind");
