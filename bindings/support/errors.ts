/** What Node's own functions fail with when their signal aborts. */
export function abortError(signal: AbortSignal): Error {
  const error = new Error("The operation was aborted", { cause: signal.reason });
  return Object.assign(error, { name: "AbortError", code: "ABORT_ERR" });
}

export function invalidType(name: string, expected: string, value: unknown): TypeError {
  const error = new TypeError(`The "${name}" argument must be ${expected}. Received ${typeof value}`);
  return Object.assign(error, { code: "ERR_INVALID_ARG_TYPE" });
}

export function outOfRange(name: string, expected: string, value: unknown): RangeError {
  const error = new RangeError(`The value of "${name}" is out of range. It must be ${expected}. Received ${value}`);
  return Object.assign(error, { code: "ERR_OUT_OF_RANGE" });
}
