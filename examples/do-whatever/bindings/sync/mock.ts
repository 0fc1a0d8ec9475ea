import type { WaitResult } from "./policy.js";

/** A binding in which windows and mutexes are numbers, and every call is logged. */
export class MockSync {
  declare readonly Window: number;
  declare readonly Mutex: number;
  shared: number | null = null;
  readonly calls: string[] = [];

  /** With no `outcome`, the mutex cannot be created. */
  constructor(private readonly outcome?: WaitResult) {}

  create(name: string): number | null {
    this.calls.push(`create ${name}`);
    return this.outcome ? 7 : null;
  }

  wait(mutex: number, milliseconds: number): WaitResult {
    this.calls.push(`wait ${mutex} ${milliseconds}`);
    return this.outcome ?? "failed";
  }

  release(mutex: number): void {
    this.calls.push(`release ${mutex}`);
  }

  show(window: number, text: string): void {
    this.calls.push(`show ${window} ${text}`);
  }
}

export default new MockSync("acquired");
