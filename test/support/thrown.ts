import * as assert from "uvu/assert";

export function thrown(action: () => unknown): any {
  try {
    action();
  } catch (error) {
    return error;
  }
  assert.unreachable("It should have thrown");
}
