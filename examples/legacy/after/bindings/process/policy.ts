import type { Policy } from "policybind";

export interface Process extends Policy {
  readonly argv: typeof process.argv;
  readonly env: typeof process.env;
}
