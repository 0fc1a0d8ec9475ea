import type { Readable } from "node:stream";
import { maxBufferOf, type Call } from "./arguments.js";
import { Child } from "./child.js";
import type { Parent } from "./parent.js";

/** Gathers what `stream` gives, up to `most` bytes. */
function gather(stream: Readable, most: number, overflow: () => void): () => string | Buffer {
  const chunks: (string | Buffer)[] = [];
  let size = 0;
  stream.on("data", (chunk: string | Buffer) => {
    const room = most - size;
    if (room < 0) return;
    size += Buffer.byteLength(chunk, stream.readableEncoding ?? undefined);
    chunks.push(size > most ? chunk.slice(0, room) : chunk);
    if (size > most) overflow();
  });
  return () => (stream.readableEncoding ? chunks.join("") : Buffer.concat(chunks as Buffer[]));
}

export function execFile(parent: Parent, { file, args, options, callback }: Call): Child {
  const { cwd, env, shell, signal, timeout, killSignal } = options;
  const most = maxBufferOf(options);
  const encoding = "encoding" in options ? options.encoding : "utf8";
  const child = new Child(parent, { file, args, options: { cwd, env, shell, signal } });
  const streams = { stdout: child.stdout!, stderr: child.stderr! };
  let failure: Error | undefined;
  let [isDone, isKilled] = [false, false];

  const closeStreams = (): void => Object.values(streams).forEach((stream) => stream.destroy());
  const kill = (): void => {
    closeStreams();
    isKilled = true;
    child.kill(killSignal ?? undefined);
  };
  const cancel = timeout ? parent.after(timeout, kill) : undefined;
  const outputs = Object.entries(streams).map(([name, stream]) => {
    if (encoding && Buffer.isEncoding(encoding)) stream.setEncoding(encoding);
    return gather(stream, most, () => {
      const error = new RangeError(`${name} maxBuffer length exceeded`);
      failure = Object.assign(error, { code: "ERR_CHILD_PROCESS_STDIO_MAXBUFFER" });
      kill();
    });
  });

  function finish(code?: number | null, signal?: NodeJS.Signals | null): void {
    if (isDone) return;
    isDone = true;
    cancel?.();
    const [stdout = "", stderr = ""] = outputs.map((output) => output());
    const cmd = [file, ...args].join(" ");
    if (code !== 0) {
      const killed = child.killed || isKilled;
      failure ??= Object.assign(new Error(`Command failed: ${cmd}\n${stderr}`), { code, killed, signal });
    }
    callback?.(failure ? Object.assign(failure, { cmd }) : null, stdout, stderr);
  }
  return child.on("close", finish).on("error", (error: Error) => {
    failure = error;
    closeStreams();
    finish();
  });
}
