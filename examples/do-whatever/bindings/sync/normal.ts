// A lock between processes. The mutex is a path: it is held while a folder is there, with its owner's process id inside.
import { mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, unlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { WaitResult } from "./policy.js";

export declare const Window: NodeJS.WritableStream;
export declare const Mutex: string;

export let shared: string | null = null;

export function create(name: string): string | null {
  const folder = join(tmpdir(), `${name}.mutex`);
  try {
    mkdirSync(folder, { recursive: true });
    return join(folder, "lock");
  } catch {
    return null;
  }
}

export function wait(mutex: string, milliseconds: number): WaitResult {
  const deadline = Date.now() + milliseconds;
  try {
    for (;;) {
      if (acquire(mutex)) return "acquired";
      if (takeOver(mutex)) return "abandoned";
      if (Date.now() >= deadline) return "timeout";
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  } catch {
    return "failed";
  }
}

export function release(mutex: string): void {
  unlinkSync(join(mutex, String(process.pid)));
}

export function show(window: NodeJS.WritableStream, text: string): void {
  window.write(`${text}\n`);
}

/** Renaming onto a folder is atomic, and succeeds only if that folder is missing or empty. */
function acquire(mutex: string): boolean {
  const claim = mkdtempSync(`${mutex}-`);
  try {
    writeFileSync(join(claim, String(process.pid)), "");
    return !failsWith(["ENOTEMPTY", "EEXIST"], () => renameSync(claim, mutex));
  } finally {
    rmSync(claim, { recursive: true, force: true });
  }
}

/** Of the waiters that see a dead owner, only one can rename its file. */
function takeOver(mutex: string): boolean {
  const [owner] = readdirSync(mutex);
  if (owner === undefined || !failsWith(["ESRCH"], () => process.kill(Number(owner), 0))) return false;
  return !failsWith(["ENOENT"], () => renameSync(join(mutex, owner), join(mutex, String(process.pid))));
}

function failsWith(codes: string[], action: () => void): boolean {
  try {
    action();
    return false;
  } catch (error) {
    if (codes.includes((error as NodeJS.ErrnoException).code ?? "")) return true;
    throw error;
  }
}
