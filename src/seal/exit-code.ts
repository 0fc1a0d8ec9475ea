// `process.exitCode` is the one property that Node lets nobody redefine. So while a Process is handed, the real one
// holds the fake's value for as long as that call's code runs, and the two change places round each callback.
import { currentScope, really } from "../runtime/scope.js";
import { builtIn, type Members } from "./node.js";
import { handed } from "./switch.js";

type Code = typeof process.exitCode;

/** Whose value `process.exitCode` holds, if not the process's own, and what it was on being put there. */
let holder: Members | undefined;
let lent: Code;
let own: Code;

/** A mock with no value for it would take a read for a mistake, and the normal binding reads the real one. */
const valueOf = (fake: Members): Code => Object.getOwnPropertyDescriptor(fake, "exitCode")?.value as Code;

function turnTo(next: Members | undefined): void {
  if (!holder && !next) return;
  const now = process.exitCode;
  const previous = holder;
  const isChanged = now !== lent;
  if (previous) {
    process.exitCode = own;
    if (isChanged) really(() => (previous.exitCode = now));
  }
  own = process.exitCode;
  holder = next;
  if (next) process.exitCode = valueOf(next);
  lent = process.exitCode;
}

const fakeInForce = (): Members | undefined => {
  const scope = currentScope();
  return scope?.caller ? undefined : handed(scope, "Process");
};

let interrupted: (Members | undefined)[] | undefined;

function holding<R>(fake: Members | undefined, run: () => R): R {
  const before = holder;
  turnTo(fake);
  try {
    return run();
  } finally {
    turnTo(before);
  }
}

/** Runs the call of a scope that has a Process. */
export function lendExitCode<R>(run: () => R): R {
  if (!interrupted) {
    const stack: (Members | undefined)[] = (interrupted = []);
    const before = (): void => (stack.push(holder), turnTo(fakeInForce()));
    builtIn("node:async_hooks")
      .createHook({ before, after: () => turnTo(stack.pop()) })
      .enable();
  }
  return holding(fakeInForce(), run);
}

/** Runs `exit` with the fake's own `exitCode` up to date. */
export const settleExitCode = <R>(exit: () => R): R => holding(undefined, exit);
