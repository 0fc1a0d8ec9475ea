/** Runs `task` once the running code has finished. It takes a promise, since test runners fake every other way to wait. */
export function later(task: () => void): void {
  void Promise.resolve().then(task);
}
