// What a file is for, going by its path from the project's folder.
import { isDeclarationFile } from "../source/paths.js";

const testPattern =
  /^(?:specs?|e2e|test-d)(?:\/|$)|^test\.\w+$|(?:^|\/)(?:tests?|__(?:tests|mocks|fixtures)__)(?:\/|$)|[._*](?:test|test-d|spec|e2e-spec)\.[^/]*$/;

/** A test or a test's helper, or a pattern that stands for them. */
export const isTestFile = (relativePath: string): boolean => testPattern.test(relativePath);

const isTooling = (path: string): boolean =>
  /^(?:scripts?|bench(?:marks?)?|examples?|docs)\/|^bench(?:mark)?\.\w+$|^[^/]*\.config\.[^/]+$/.test(path);

export const isProgramFile = (relativePath: string): boolean =>
  /\.[cm]?tsx?$/.test(relativePath) &&
  !isDeclarationFile(relativePath) &&
  !isTestFile(relativePath) &&
  !isTooling(relativePath);

export const isWithin = (folder: string, path: string): boolean => `${path}/`.startsWith(`${folder}/`);
