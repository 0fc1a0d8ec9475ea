import type { Readable } from "node:stream";
import { invalidValue, notModelled } from "../../support/errors.js";
import type { Parent } from "./parent.js";
import { readableOf } from "./pipes.js";

/** Where a program's descriptors lead. "pipe" is to its parent's end. */
export interface Stdio {
  readonly stdin: "pipe" | (() => Readable);
  readonly stdout: "pipe" | ((bytes: Buffer) => void);
  readonly stderr: "pipe" | ((bytes: Buffer) => void);
}

type Target = "pipe" | "ignore" | number | NodeJS.ReadWriteStream;

function targetOf(mode: unknown, fd: number): Target {
  if (mode == null || mode === "pipe" || mode === "overlapped") return "pipe";
  if (mode === "ignore" || typeof mode === "number") return mode;
  if (mode === "inherit") return fd;
  if (mode === "ipc") throw notModelled("fakeProcess", "an IPC channel", "Replace `spawn` or `fork` in this test.");
  // Node takes only a stream that has a descriptor: an open file's, a socket or another program's pipe.
  const stream = Object(mode) as { fd?: unknown };
  if (typeof stream.fd === "number") return stream.fd > 2 && "pipe" in stream ? (mode as Target) : stream.fd;
  if ("ref" in stream && "pipe" in stream) return mode as Target;
  throw invalidValue("stdio", "is invalid", String(mode));
}

function onDisk<Name extends "readFileSync" | "writeFileSync">(
  { fs }: Parent,
  name: Name,
): NonNullable<NonNullable<Parent["fs"]>[Name]> {
  if (fs?.[name]) return fs[name];
  throw notModelled("fakeProcess", "a file's descriptor in `stdio` without a disk", "Give it the `fs` option.");
}

function sourceOf(target: Target, parent: Parent): Stdio["stdin"] {
  if (target === "pipe") return target;
  if (target === "ignore") return () => readableOf(new Uint8Array());
  if (typeof target === "object") return () => target as unknown as Readable;
  if (target === 0) return () => parent.streams.stdin;
  // Now, since the parent may close its descriptor once the program has started.
  const bytes = onDisk(parent, "readFileSync")(target);
  return () => readableOf(bytes);
}

function sinkOf(target: Target, parent: Parent): Stdio["stdout"] {
  if (target === "pipe") return target;
  if (target === "ignore") return () => {};
  if (typeof target === "object") return (bytes) => target.write(bytes);
  if (target === 1 || target === 2) return (bytes) => parent.streams[target === 1 ? "stdout" : "stderr"].write(bytes);
  const write = onDisk(parent, "writeFileSync");
  const path = parent.fs?.openDescriptors?.().find(({ fd }) => fd === target)?.path;
  // By path once the parent has closed its descriptor, as the program has one of its own.
  return (bytes) => {
    const isOpen = !path || parent.fs!.openDescriptors!().some((open) => open.fd === target && open.path === path);
    write(isOpen ? target : path, bytes, { flag: "a" });
  };
}

export function stdioOf(given: unknown, parent: Parent): Stdio {
  const stdio = given || "pipe";
  if (!Array.isArray(stdio) && !/^(pipe|overlapped|ignore|inherit)$/.test(typeof stdio === "string" ? stdio : ""))
    throw invalidValue("stdio", "is invalid", String(stdio));
  const modes: unknown[] = Array.isArray(stdio) ? stdio : [stdio, stdio, stdio];
  if (modes.slice(3).some((mode, index) => targetOf(mode ?? "ignore", index + 3) === "pipe"))
    throw notModelled("fakeProcess", "pipes beyond the first three", "Replace `spawn` in this test.");
  const [input, output, error] = [0, 1, 2].map((fd) => targetOf(modes[fd], fd));
  return { stdin: sourceOf(input!, parent), stdout: sinkOf(output!, parent), stderr: sinkOf(error!, parent) };
}
