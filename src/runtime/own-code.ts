// Tells policybind's stack frames from the user's.

const plain = (file: string): string => decodeURI(file.replace(/%(?![\dA-F]{2})/g, "%25")).replaceAll("\\", "/");

let ownFolder: string | null | undefined;

/** Whether `place`, a file or a line of a stack, is in policybind's own build. */
export function isOwnCode(place: string): boolean {
  if (ownFolder === undefined) {
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = 1;
    const [, frame = ""] = String(new Error().stack).split("\n");
    Error.stackTraceLimit = limit;
    ownFolder = /(?:\(|at )(?:file:\/\/\/?)?([^(]*\/dist\/)/.exec(plain(frame))?.[1] ?? null;
  }
  return ownFolder !== null && (place.includes(ownFolder) || plain(place).includes(ownFolder));
}
