// A nested folder called spec is as likely to hold a specification.
const pattern =
  /^(?:specs?|e2e|test-d)(?:\/|$)|^test\.\w+$|(?:^|\/)(?:tests?|__(?:tests|mocks|fixtures)__)(?:\/|$)|[._*](?:test|test-d|spec|e2e-spec)\.[^/]*$/;

/** Whether a path, relative to its project, is a test or something that tests use. */
export const isTestFile = (relativePath: string): boolean => pattern.test(relativePath);
