import { readdirSync, readFileSync } from "node:fs";

/** Each process that is in the tree now, with the most memory that it has ever had resident. */
function highWaterMarks(pid) {
  try {
    const kibibytes = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1] ?? 0;
    const children = readdirSync(`/proc/${pid}/task`).flatMap(
      (thread) => readFileSync(`/proc/${pid}/task/${thread}/children`, "utf8").match(/\d+/g) ?? [],
    );
    return [[pid, kibibytes * 1024], ...children.flatMap(highWaterMarks)];
  } catch {
    // It has just ended.
    return [];
  }
}

/**
 * Follows a process and its descendants, since esbuild works in a child. The result stops that, and gives the sum of
 * their peaks in MB. Only Linux can tell: elsewhere it gives NaN.
 */
export function watchMemory(pid) {
  const peaks = new Map();
  const timer = setInterval(() => {
    for (const [one, bytes] of highWaterMarks(pid)) if (bytes > 0) peaks.set(one, bytes);
  }, 5);
  return () => {
    clearInterval(timer);
    return [...peaks.values()].reduce((sum, bytes) => sum + bytes, 0) / 1e6 || NaN;
  };
}
