// What Node returns from a call that fails later. Making these touches no network, file or process.
import type { ChildProcess, SpawnSyncReturns } from "node:child_process";
import type { Server, Socket } from "node:net";
import type { Duplex } from "node:stream";
import { builtIn } from "../node.js";
import { later } from "./later.js";

export function failedSocket(error: unknown, socket: Socket = new (builtIn!("node:net").Socket)()): Socket {
  // While it is connecting, writes wait instead of failing on their own account.
  Object.assign(socket, { connecting: true });
  later(() => socket.destroy(error as Error));
  return socket;
}

export function failedServer(error: unknown, server: Server): Server {
  later(() => server.emit("error", error));
  return server;
}

export function failedStream(error: unknown): Duplex {
  const stream = new (builtIn!("node:stream").Duplex)({ read() {}, write() {}, final() {} });
  later(() => stream.destroy(error as Error));
  return Object.assign(stream, { pending: true, close: () => stream.destroy() });
}

export function failedChild(error: unknown, isHandled: boolean): ChildProcess {
  const { PassThrough } = builtIn!("node:stream");
  const stdio = [new PassThrough(), new PassThrough(), new PassThrough()] as const;
  const [stdin, stdout, stderr] = stdio;
  const child = Object.assign(new (builtIn!("node:events").EventEmitter)(), {
    ...{ stdin, stdout, stderr, stdio, pid: undefined, exitCode: null as number | null, signalCode: null },
    ...{ killed: false, connected: false, kill: () => false, ref() {}, unref() {} },
  });
  if (isHandled) child.on("error", () => {});
  later(() => {
    child.exitCode = (error as { errno?: number } | undefined)?.errno ?? -1;
    stdin.destroy();
    for (const output of [stdout, stderr]) output.end().resume();
    later(() => child.emit("close", child.exitCode, null));
    child.emit("error", error);
  });
  return child as unknown as ChildProcess;
}

export function failedSpawnSync(error: unknown): Record<keyof SpawnSyncReturns<unknown>, unknown> {
  return { error, status: null, signal: null, output: null, pid: 0, stdout: null, stderr: null };
}
