import type { Policy } from "policybind";

export interface Store extends Policy {
  readonly Cursor: new (table: string) => { table: string };
  readonly region: string;
  hits: number;
  cache: Map<string, string>;
  read: (key: string) => string;
  write: (key: string, value: unknown, options?: { mode?: number; tags?: string[] }) => void;
  load: (key: string) => Promise<string>;
  watch: (key: string, callback: (error: Error | null, value?: string) => void) => void;
  fill: (into: { size: number }) => boolean;
}
