import type { Entry } from "../source/diagnostic.js";

const byHand = "Move it by hand, or leave it: it keeps using the real thing in tests.";

/** PB60xx stop a migration, PB61xx are code left as it is, and PB62xx are worth knowing about code that was moved. */
export const catalogue = {
  noFiles: {
    code: "PB6001",
    message: "'{path}' {problem}.",
    fix: "Name files or folders of the project, or another tsconfig with -p.",
  },
  unknownOnly: { code: "PB6002", message: "--only names '{name}', which is not a known API.", fix: "{suggestion}" },
  notInstalled: {
    code: "PB6003",
    message: "The migrated code imports policybind, which this project cannot resolve.",
    fix: "Install policybind here as a development dependency, then migrate again.",
  },
  newError: {
    code: "PB6004",
    message: "Migrating would add an error here, so nothing was written: {reason}",
    fix: "Include this file in the paths, narrow the run with --only, or change this code by hand first.",
  },
  unknownName: { code: "PB6005", message: "{option} names '{name}', {problem}.", fix: "{suggestion}" },
  immovableState: { code: "PB6006", message: "'{name}' cannot become policy state: {reason}.", fix: "{advice}" },
  writeFailed: {
    code: "PB6007",
    message: "Cannot write this file: {reason}. {outcome}",
    fix: "Remove the cause, then migrate again.",
  },
  cannotVerify: {
    code: "PB6008",
    message: "The migration cannot be verified, so nothing was written: {reason}",
    fix: "{advice}",
  },
  worse: {
    code: "PB6009",
    message: "After the migration, {what}. {outcome}",
    fix: "Migrate fewer files or use --only, to find the cause. Without --verify the changes stay, for you to look at.",
  },

  skippedFile: {
    code: "PB6101",
    severity: "warning",
    message: "This file was not migrated: {reason}.",
    fix: "{advice}",
  },
  wholeObject: {
    code: "PB6102",
    severity: "warning",
    message: "'{api}' is used as a whole, so there is no telling which members are needed.",
    fix: "Name each member, as in `{api}.member`, and migrate again.",
  },
  replaced: {
    code: "PB6103",
    severity: "warning",
    message: "This replaces or deletes '{api}' itself, for the whole process.",
    fix: "If it is for a test, give the test a binding instead.",
  },
  presenceCheck: {
    code: "PB6104",
    severity: "warning",
    message: "This checks whether '{api}' exists, which only the global itself can answer safely.",
    fix: "Write `globalThis.{api}` and migrate again, if tests should control the answer.",
  },
  lazilyLoaded: {
    code: "PB6105",
    severity: "warning",
    message: "'{api}' comes from a module that is loaded on demand, and a binding would load it at start-up.",
    fix: "If this file runs only in Node, import the module at its top, and migrate again.",
  },
  unsupportedUse: { code: "PB6106", severity: "warning", message: "'{api}' {how}.", fix: byHand },
  wouldNotCompile: {
    code: "PB6107",
    severity: "warning",
    message: "Moving '{api}' would add an error: {reason}",
    fix: byHand,
  },

  selectedBinding: {
    code: "PB6201",
    severity: "warning",
    message: "This code uses the selected binding of {policies}, not a caller's: {reason}.",
    fix: "In a test, replace the binding with rebind().",
  },
  importTime: {
    code: "PB6202",
    severity: "warning",
    message: "'{api}' is used while the module loads, before any test can choose a binding.",
    fix: "Make sure that the default export of {mock} answers it.",
  },
  respelt: {
    code: "PB6203",
    severity: "warning",
    message: "'{api}' is reached in more than one way, and production will reach it here as {spelling}.",
    fix: "Nothing, unless some code replaces it at run time.",
  },
  reExport: {
    code: "PB6204",
    severity: "warning",
    message: "This re-export of '{module}' stays. Only its uses in the given files are moved.",
    fix: "Migrate the other files that import it too.",
  },
  unusedApi: {
    code: "PB6205",
    severity: "warning",
    message: "--api names '{name}', which the given files do not use.",
    fix: "Spell it as the imports do, or give the path of the module. After a migration, this is as expected.",
  },
  unextended: {
    code: "PB6206",
    severity: "warning",
    message: "This mock has a shape of its own, so it was not given {members}.",
    fix: "Add them, if it does not have them yet.",
  },
  pinned: {
    code: "PB6207",
    severity: "warning",
    message: "This call deals in concrete handles, so it now names the normal binding, in test builds too.",
    fix: "To test this code with a mock, have it take its handles as parameters.",
  },
  loadedEarly: {
    code: "PB6208",
    severity: "warning",
    message: "This module is now imported at start-up, and the code does not wait here.",
    fix: "Nothing, unless this file must also load outside Node. Then undo this edit.",
  },
  gathered: {
    code: "PB6209",
    severity: "warning",
    message: "An object with the members in use now stands here for the whole module.",
    fix: "Nothing, unless code gets at other members through a cast. Then add them.",
  },
  complaint: {
    code: "PB6210",
    severity: "warning",
    message: "{tool} objects to the migrated code ({rule}): {message}",
    fix: "{advice}",
  },
  mockLeftOut: {
    code: "PB6211",
    severity: "warning",
    message: "This mock was left out: {tool} cannot read a file that the production tsconfig excludes.",
    fix: "Nothing, if tests hand in a stock fake. For a mock of your own, let the linter ignore bindings/*/mock.ts.",
  },
} as const satisfies Record<string, Entry>;
