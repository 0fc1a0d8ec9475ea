import type { Entry } from "../source/diagnostic.js";

/** The diagnostics of `build`, `test` and `show`. */
export const catalogue = {
  bundlerError: { code: "PB4101", message: "{text}", fix: "{advice}" },
  bundlerWarning: { code: "PB4102", severity: "warning", message: "{text}", fix: "{advice}" },
  unreadableFile: {
    code: "PB4103",
    message: "Cannot read this path: {reason}.",
    fix: "Check its spelling. It is taken from the current folder.",
  },
  unwritableOutput: {
    code: "PB4104",
    message: "Cannot write the output: {reason}.",
    fix: "Choose another place with --outfile or --outdir.",
  },
  mockInProduction: {
    code: "PB4105",
    message: "The production bundle would contain the mock '{file}'.",
    fix: "{advice}",
  },
  policybindInProduction: {
    code: "PB4106",
    message: "The production bundle would contain '{module}'.",
    fix: "{advice}",
  },
  renamedClass: {
    code: "PB4107",
    severity: "warning",
    message: "In the bundle this class is called '{name}', which shows in its `name` and in stack traces.",
    fix: "Build with --keep-names if the name matters, or with --minify if no name does.",
  },
  notTestMode: {
    code: "PB4110",
    message: 'Tests need a configuration with "mode": "test". This one would give them the real bindings.',
    fix: 'Name the test configuration with -p, or set "mode": "test" in its policybind entry. `policybind init` writes one.',
  },
  noTestFiles: {
    code: "PB4111",
    message: "No test files found here.",
    fix: "Add a file such as test/app.test.ts, or name the files or folders to run.",
  },
  unknownRunner: {
    code: "PB4112",
    message: "This test file imports neither uvu nor node:test.",
    fix: "Import `test` from one of them. Vitest and Jest files run in their own runners, with policybind/vite or policybind/jest.",
  },
  noTests: { code: "PB4113", message: "This file has no tests that run.", fix: "{advice}" },
  unfinishedRun: {
    code: "PB4114",
    message: "The test process ended {how} before its tests had finished.",
    fix: "Look for an uncaught error, a call of process.exit, or a promise that never settles.",
  },
  notNode: {
    code: "PB4115",
    message: "`policybind test` runs on Node, and this is {runtime}.",
    fix: "Start it with `npx policybind test`, or use {runtime}'s own runner as docs/hosts.md shows.",
  },
  nothingRan: { code: "PB4116", message: "No test ran: {reason}.", fix: "{advice}" },
} as const satisfies Record<string, Entry>;
