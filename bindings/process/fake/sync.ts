import { invalidType } from "../../support/errors.js";
import { maxBufferOf, type Call, type SpawnOptions } from "./arguments.js";
import { launch, launchError } from "./launch.js";
import type { Parent } from "./parent.js";
import { capacity, readableOf } from "./pipes.js";
import { checkedOutcome, isPromise, type Run } from "./scripts.js";
import { signalName } from "./signals.js";
import { stdioOf, type Stdio } from "./stdio.js";

type Output = string | Buffer | null | undefined;

interface Result {
  error?: Error;
  status: number | null;
  signal: NodeJS.Signals | null;
  output: Output[] | null;
  pid: number;
  stdout: Output;
  stderr: Output;
}

function givenInput({ input, encoding }: SpawnOptions): Buffer | undefined {
  if (!input) return undefined;
  if (typeof input === "string") return Buffer.from(input, encoding as BufferEncoding);
  if (ArrayBuffer.isView(input)) return Buffer.from(input.buffer, input.byteOffset, input.byteLength);
  throw invalidType("options.stdio[0]", "of type string or an instance of Buffer, TypedArray, or DataView", input);
}

/** What is there to be read now, which is all that a synchronous call can have. */
const available = (source: Stdio["stdin"]): Buffer => Buffer.from((source !== "pipe" && source().read()) || "");

export function spawnSync(parent: Parent, call: Call): Result {
  const { options } = call;
  const [maxBuffer, stdio, given] = [maxBufferOf(options), stdioOf(options.stdio, parent), givenInput(options)];
  const launched = launch(parent, call);
  const { play, spawned, pid } = launched;
  if (typeof play === "string") {
    const error = launchError(play, "spawnSync", launched);
    return { error, status: null, signal: null, output: null, pid: 0, stdout: null, stderr: null };
  }

  const killed = new AbortController();
  const printed = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
  let size = 0;
  const print = (data: string | Uint8Array = "", stream: "stdout" | "stderr" = "stdout"): void => {
    if (killed.signal.aborted || data.length === 0) return;
    const [sink, bytes] = [stdio[stream], Buffer.from(data)];
    if (sink !== "pipe") return sink(bytes);
    printed[stream].push(bytes);
    if ((size += bytes.length) > maxBuffer) killed.abort("ENOBUFS");
  };
  let isRead = false;
  const stdin = given || stdio.stdin === "pipe" ? readableOf(given ?? Buffer.alloc(0)) : stdio.stdin();
  const withInput: Run["withInput"] = (respond) => ((isRead = true), respond(`${given ?? available(stdio.stdin)}`));

  // A script takes time by moving the clock.
  const cancel = options.timeout ? parent.after(options.timeout, () => killed.abort("ETIMEDOUT")) : undefined;
  let result: ReturnType<typeof play>;
  try {
    result = play({ ...spawned, print, withInput, stdin, killed: killed.signal, trap() {} });
  } finally {
    cancel?.();
  }
  if (isPromise(result))
    throw new TypeError(
      `The script for "${spawned.command}" gave a promise, which a synchronous call cannot wait for.`,
    );
  const outcome = checkedOutcome(result, spawned);
  print(outcome.stdout);
  print(outcome.stderr, "stderr");

  const [stdout = null, stderr = null] = (["stdout", "stderr"] as const).map((name) => {
    const bytes = stdio[name] === "pipe" ? Buffer.concat(printed[name]) : null;
    return options.encoding && options.encoding !== "buffer" ? (bytes?.toString(options.encoding) ?? null) : bytes;
  });
  const isBroken = (given?.length ?? 0) > capacity && !isRead && !stdin.readableDidRead;
  const code = (killed.signal.reason as string | undefined) ?? (isBroken ? "EPIPE" : undefined);
  const signal = killed.signal.aborted ? signalName(options.killSignal ?? undefined) : (outcome.signal ?? null);
  const ending = { status: signal ? null : (outcome.status ?? 0), signal, output: [null, stdout, stderr] };
  return { ...(code && { error: launchError(code, "spawnSync", launched) }), ...ending, pid, stdout, stderr };
}

export function execFileSync(parent: Parent, call: Call): Output {
  const { file, args, options } = call;
  const result = spawnSync(parent, call);
  if (!options.stdio && result.stderr?.length) parent.streams.stderr.write(result.stderr);
  if (result.status === 0 && !result.error) return result.stdout;
  const line = [(!options.shell && options.argv0) || file, ...args].join(" ");
  const message = `Command failed: ${line}${result.stderr?.length ? `\n${result.stderr}` : ""}`;
  throw Object.assign(result.error ?? new Error(message), result);
}
