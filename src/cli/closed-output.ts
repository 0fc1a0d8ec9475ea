/** A reader that has seen enough, as in `policybind show file | head`, is no error. */
export function allowClosedOutput(): void {
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    // The code under test may have a handler of its own.
    if (error.code !== "EPIPE" && process.stdout.listenerCount("error") === 1) throw error;
  });
}
