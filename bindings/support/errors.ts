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

export function invalidValue(name: string, reason: string, value: unknown): TypeError {
  const error = new TypeError(`The argument '${name}' ${reason}. Received ${JSON.stringify(value)}`);
  return Object.assign(error, { code: "ERR_INVALID_ARG_VALUE" });
}

/** For what the real thing would do and a fake cannot. Going on would report a success that never happened. */
export function notModelled(fake: string, what: string, fix: string): Error {
  return Object.assign(new TypeError(`${fake} does not model ${what}. ${fix}`), { code: "ERR_NOT_MODELLED" });
}

export function checkSignal(name: string, signal: unknown): void {
  if (signal !== undefined && (signal === null || typeof signal !== "object" || !("aborted" in signal)))
    throw invalidType(name, "an instance of AbortSignal", signal);
}

export function checkObject(name: string, value: unknown): void {
  if (value === null || typeof value !== "object" || Array.isArray(value))
    throw invalidType(name, "of type object", value);
}
