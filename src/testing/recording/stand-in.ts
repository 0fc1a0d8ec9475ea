import type { Action } from "./format.js";

/** How a stand-in reaches the handle that it stands for, be that live or recorded. */
export interface Link {
  perform(verb: Action["do"], member?: string, args?: unknown[], self?: unknown): unknown;
  /** For a stream's own steps, which may run where nothing could catch an error. Gives false if the step failed. */
  attempt(member: string, args: unknown[]): boolean;
  /** Says that the code listens for an event. */
  watch(name: string): void;
  /** Says whether the code is ready for more data. */
  demand(isWanted: boolean): void;
}

/** What the code holds in place of a handle. Recording and replay use the same ones, so the code cannot tell them apart. */
export interface StandIn {
  readonly value: object;
  receive?(name: string, args: unknown[]): void;
}
