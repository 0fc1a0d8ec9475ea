/** Whether a path, relative to its project, is a test or something that tests use. */
export const isTestFile = (relativePath: string): boolean =>
  /(?:^|\/)(?:tests?|specs?|__tests__)(?:\/|$)|[.*](?:test|spec)\.[^/]*$/.test(relativePath);
