import type { Policy } from "policybind";

export interface Volume extends Policy {
  statfs: (path: string) => { bavail: number; bsize: number };
  logError: (message: string) => void;
}
