import { existsSync } from "node:fs";
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";
import { orNothing } from "../../source/files.js";
import { forwardSlashes } from "../../source/paths.js";
import { CachedCompiler } from "../cached-compiler.js";
import { findProject } from "../shared/project.js";
import { readSource } from "../shared/sources.js";

const key = "policybind.project";

function isTestRun(): boolean {
  const entry = forwardSlashes(process.argv[1] ?? "");
  if (process.execArgv.includes("--test") || /[._](?:test|spec)\.[cm]?[jt]sx?$/.test(entry)) return true;
  if (/\/node_modules\/(?:\.bin\/)?_?(?:ava|jasmine|mocha|tap|tape|uvu)(?:\/|$)/.test(entry)) return true;
  const mentions = (pattern: RegExp): boolean => pattern.test(orNothing(() => readSource(entry)) ?? "");
  if (process.versions.deno) return mentions(/\bDeno\.test\b|\bnode:test\b|@std\/testing\b/);
  // `node --test` sets this for each file. A program that a test starts inherits it, and is no test.
  return process.env.NODE_TEST_CONTEXT !== undefined && mentions(/\bnode:test\b|(?<![.\w])(?:describe|it|test)\(/);
}

/** The tsconfig for this process and its workers. Tests get the real bindings only by asking for them. */
export function chooseProject(): string {
  const named = process.env.POLICYBIND_PROJECT || (getEnvironmentData(key) as string | undefined);
  let project = findProject({ project: named }, process.cwd());
  // A child process may start in another folder.
  if (process.env.POLICYBIND_PROJECT) process.env.POLICYBIND_PROJECT = project;
  if (!named && isTestRun()) {
    const forTests = findProject(undefined, process.cwd(), true);
    if (existsSync(forTests) || new CachedCompiler({ project }).configuration.settings.mode !== "test")
      project = forTests;
  }
  setEnvironmentData(key, project);
  return project;
}
