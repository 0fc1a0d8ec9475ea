import * as assert from "uvu/assert";

export type Cases = Record<string, () => unknown>;

/** What `action` throws or rejects with. */
export async function failureOf(action: () => unknown): Promise<any> {
  try {
    await action();
  } catch (error) {
    return error;
  }
  assert.unreachable("It should have failed");
}

export const pick = (object: any, ...names: string[]) => Object.fromEntries(names.map((name) => [name, object[name]]));

/** Asserts that `action` fails with an error that has these properties. */
export async function failsWith(action: () => unknown, expected: object): Promise<void> {
  assert.equal(pick(await failureOf(action), ...Object.keys(expected)), expected);
}
