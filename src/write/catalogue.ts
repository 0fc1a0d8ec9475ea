import type { Entry } from "../source/diagnostic.js";

/** What is said of a run that was killed while it wrote. */
export const catalogue = {
  undone: {
    code: "PB4301",
    severity: "warning",
    message: "An earlier `policybind {command}` was stopped while it wrote. Its changes have now been undone.",
    fix: "Run it again if you still want them.",
  },
  finished: {
    code: "PB4302",
    severity: "warning",
    message: "An earlier `policybind {command}` was stopped as it tidied up. That is now finished.",
    fix: "Nothing: all its changes were made.",
  },
  editedSince: {
    code: "PB4303",
    severity: "warning",
    message: "This file was changed after `policybind {command}` wrote it, so it was not put back.",
    fix: "{advice}",
  },
  cannotRecover: {
    code: "PB4304",
    message: "An earlier `policybind {command}` did not finish writing, and cannot be undone: {reason}.",
    fix: "Remove the cause, and run again.",
  },
} as const satisfies Record<string, Entry>;
