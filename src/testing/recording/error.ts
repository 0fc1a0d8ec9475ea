export type RecordingErrorCode =
  | "RECORDING_MISSING"
  | "RECORDING_INVALID"
  | "RECORDING_TRUNCATED"
  | "RECORDING_NEWER"
  | "RECORDING_TOO_LARGE"
  | "RECORDING_UNSUPPORTED"
  | "RECORDING_SECRET_SPLIT"
  | "REPLAY_DIVERGED";

export class RecordingError extends Error {
  override readonly name = "RecordingError";

  constructor(
    readonly code: RecordingErrorCode,
    message: string,
  ) {
    super(message);
  }
}

/** Not an import, which a browser bundle of the kit could not resolve. */
export const builtin: NodeJS.Process["getBuiltinModule"] = (name: string) => {
  const module = globalThis.process?.getBuiltinModule?.(name);
  if (module) return module as never;
  throw new RecordingError(
    "RECORDING_UNSUPPORTED",
    "record() and replay() use files, so they need Node 20.19 or later.",
  );
};
