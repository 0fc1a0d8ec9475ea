import type { Entry } from "../source/diagnostic.js";

/** The diagnostics of `policybind init`: PB52xx. */
export const catalogue = {
  noProject: {
    code: "PB5201",
    message: "There is no project here: no package.json and no {config}.",
    fix: "Run this in the project's folder, or start one with `npm init`.",
  },
  unreadableFile: { code: "PB5202", message: "Cannot set this file up: {reason}", fix: "Correct it, and run again." },
  manualStep: {
    code: "PB5203",
    severity: "warning",
    message: "This configuration is not in a form that can be edited safely, so {tool} does not bind policies yet.",
    fix: "{advice}",
  },
  unboundScript: {
    code: "PB5204",
    severity: "warning",
    message: "Script '{script}' will not bind policies: {reason}. {consequence} once it reaches one.",
    fix: "{advice}",
  },
  wrongMode: {
    code: "PB5205",
    message: "The {expected} configuration has a policybind entry in {actual} mode.",
    fix: 'Write "mode": "{expected}", or name the production tsconfig with -p.',
  },
  unwritableFile: {
    code: "PB5206",
    message: "Cannot write this file, so nothing was changed: {reason}",
    fix: "Make the file and its folder writable, and run again.",
  },
} as const satisfies Record<string, Entry>;
