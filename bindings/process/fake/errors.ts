import { constants } from "node:os";
import { getSystemErrorMap } from "node:util";

const errnoOf = (code: string): number => -(constants.errno[code as keyof typeof constants.errno] ?? 1);

export function systemError(code: string, syscall: string, details?: object): NodeJS.ErrnoException {
  return Object.assign(new Error(`${syscall} ${code}`), { errno: errnoOf(code), code, syscall }, details);
}

export function chdirError(code: string, path: string, dest: string): Error {
  const [, text] = getSystemErrorMap().get(errnoOf(code)) ?? [];
  const message = `${code}: ${text ?? code}, chdir '${path}' -> '${dest}'`;
  return Object.assign(new Error(message), { errno: errnoOf(code), code, syscall: "chdir", path, dest });
}

/** What a fake's `exit` throws, since it must not return. */
export class ProcessExit extends Error {
  override readonly name = "ProcessExit";

  constructor(readonly status: number) {
    super(`The process exited with status ${status}`);
  }
}
