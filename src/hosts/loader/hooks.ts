// The entry of the thread in which a Node without `registerHooks` runs the hooks for ES modules.
import type { InitializeHook, LoadHook, ResolveHook } from "node:module";
import type { MessagePort } from "node:worker_threads";
import { CachedCompiler } from "../cached-compiler.js";
import { importHooks, type Hooks } from "./imports.js";
import { Scripts } from "./scripts.js";

export interface HookData {
  readonly project: string;
  /** Under `node --watch`, where to send the files to watch. */
  readonly port: MessagePort | undefined;
}

let hooks: Hooks;

export const initialize: InitializeHook<HookData> = ({ project, port }) => {
  hooks = importHooks(new Scripts(new CachedCompiler({ project }), (files) => port?.postMessage(files)));
};
export const resolve: ResolveHook = (...args) => hooks.resolve(...args);
export const load: LoadHook = (...args) => hooks.load(...args);
