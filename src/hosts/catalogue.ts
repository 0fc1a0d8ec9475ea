import type { Entry } from "../source/diagnostic.js";

/** The hosts' diagnostics: PB42xx. */
export const catalogue = {
  cannotStrip: {
    code: "PB4201",
    message: "Cannot turn this file into JavaScript: {reason}",
    fix: "Correct the syntax, or the tsconfig option or module format that rules it out.",
  },
  componentScript: {
    code: "PB4202",
    message: "A component's script cannot declare a template, access a policy or pass a policy argument.",
    fix: "Move that code to a .ts file and import it. A component can call a template with no policy argument.",
  },
  loadedElsewhere: {
    code: "PB4203",
    message: "This code uses policies, but esbuild took it from {origin}, so it was not bound.",
    fix: "{advice}",
  },
} as const satisfies Record<string, Entry>;
