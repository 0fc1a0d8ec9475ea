/** How `fetch` rejects, whatever went wrong on the way. */
export const networkFailure = (cause: unknown): TypeError =>
  new TypeError("fetch failed", { cause: typeof cause === "string" ? new Error(cause) : cause });

/** An error of undici, which is Node's `fetch`. */
export const clientError = (name: string, code: string, message: string): Error =>
  Object.assign(new Error(message), { name, code: `UND_ERR_${code}` });

export const socketError = (code: string): Error => Object.assign(new Error(`read ${code}`), { code, syscall: "read" });
