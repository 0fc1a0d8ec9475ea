/** Test runners fake timers and immediates, but not ports. */
function post(task: () => void): void {
  const Channel =
    globalThis.MessageChannel ?? globalThis.process?.getBuiltinModule("node:worker_threads").MessageChannel;
  const { port1, port2 } = new Channel();
  (port1 as unknown as { onmessage: () => void }).onmessage = () => {
    port1.close();
    task();
  };
  port2.postMessage(undefined);
}

let waiting = 0;
let started = 0;

/** Runs `task` in a later turn of the event loop, once every promise that can settle has. */
export function nextTurn(task: () => void): void {
  waiting++;
  post(() => {
    waiting--;
    started++;
    task();
  });
}

/** Runs `task` once the work of `nextTurn` has died down too, so that a fake clock does not overtake other fakes. */
export function whenIdle(task: () => void): void {
  const before = started;
  post(() => (waiting > 0 || started !== before ? whenIdle(task) : task()));
}
