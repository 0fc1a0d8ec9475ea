import type { Handle, Policy } from "policybind";

export interface FindData {
  name: string;
  isDirectory: boolean;
}

export type FindError = "no-more-files" | "access-denied" | "not-found" | "failed";

/** A C-style interface: each call fills in `data`, and on failure leaves the reason in `lastError`. */
export interface Find extends Policy {
  readonly Search: unknown;
  lastError: FindError | null;
  findFirst: (folder: string, data: FindData) => Handle<this, "Search"> | null;
  findNext: (search: Handle<this, "Search">, data: FindData) => boolean;
  findClose: (search: Handle<this, "Search">) => void;
}
