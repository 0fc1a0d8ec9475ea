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
  oldOutput: {
    code: "PB4204",
    message:
      "This JavaScript was loaded in the place of '{source}', which lies beside it, so it has another build's bindings.",
    fix: 'Delete it if it is old output, and send output elsewhere with "outDir". For Jest, set resolver: "policybind/jest".',
  },
  unknownEncoding: {
    code: "PB4205",
    severity: "warning",
    message: "This file is neither UTF-8 nor UTF-16, so characters such as this one are lost.",
    fix: "Save it as UTF-8.",
  },
  cannotSeal: {
    code: "PB4206",
    message: 'This configuration is "sealed", and {host} cannot seal the code that it runs.',
    fix: 'Give it a tsconfig without "sealed", or run the tests with `policybind test`, the loader, Vitest on Node or Jest.',
  },
  denoCommonJs: {
    code: "PB4207",
    message: 'Deno shows a loader none of the files of a package whose "type" is "commonjs", so they cannot be bound.',
    fix: 'Set "type": "module", or run the code with Node.',
  },
  unreadConditions: {
    code: "PB4208",
    severity: "warning",
    message: 'Vitest does not read "customConditions", so imports do not lead where {conditions} would take them.',
    fix: "Repeat them in Vitest's resolve.conditions and ssr.resolve.conditions.",
  },
} as const satisfies Record<string, Entry>;
