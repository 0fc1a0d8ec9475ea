const signals = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK"] as const;

let release: NodeJS.Immediate | undefined;

function stopHolding(): void {
  for (const signal of signals) process.off(signal, deliver);
}

function deliver(signal: NodeJS.Signals): void {
  stopHolding();
  if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
}

/** Runs `work`, which does not yield. A signal that comes meanwhile ends the process after it. */
export function holdingSignals<Result>(work: () => Result): Result {
  clearImmediate(release);
  for (const signal of signals) if (!process.listeners(signal).includes(deliver)) process.on(signal, deliver);
  try {
    return work();
  } finally {
    // Node hands out signals once a turn, and drops one whose listener has gone by then.
    release = setImmediate(() => (release = setImmediate(stopHolding)));
  }
}
