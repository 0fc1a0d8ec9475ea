import { promisify } from "node:util";
import { policy } from "policybind";
import type { Random } from "policybind/random";
import { fakeRandom } from "policybind/random/mock";
import type * as Normal from "policybind/random/normal";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { failsWith, type Cases } from "./outcome.js";

const many = <V>(make: () => V, length = 2000) => Array.from({ length }, make);

/** A real source fails any of these by chance less than once in 10**12 runs. */
function contract<T extends Random>(): Cases {
  const T = policy<T>();
  return {
    "numbers spread evenly over [0, 1)"() {
      const values = many(() => T.random());
      assert.ok(values.every((value) => value >= 0 && value < 1));
      assert.ok(Math.abs(values.reduce((sum, value) => sum + value) / values.length - 0.5) < 0.06);
    },
    async "integers cover their range and no more"() {
      assert.equal([...new Set(many(() => T.randomInt(-1, 2)))].sort(), [-1, 0, 1]);
      assert.is(await new Promise((resolve) => T.randomInt(1, (_, value) => resolve(value))), 0);
    },
    "UUIDs are of version 4, and differ"() {
      const ids = many(T.randomUUID, 100);
      assert.is(new Set(ids).size, 100);
      for (const id of ids) assert.match(id, /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
    },
    async "bytes take every value"() {
      assert.is(new Set(T.randomBytes(20_000)).size, 256);
      assert.is((await promisify(T.randomBytes)(3)).toString("hex").length, 6);
    },
    async "only the part that is asked for is filled"() {
      const fills = [
        (array: BigUint64Array) => T.getRandomValues(array.subarray(1, 3)),
        (array: BigUint64Array) => T.randomFillSync(array, 1, 2),
        (array: BigUint64Array) => new Promise((resolve) => T.randomFill(array.buffer as never, 8, 16, resolve)),
      ];
      for (const fill of fills) {
        const array = new BigUint64Array(4);
        await fill(array);
        assert.equal([...array].map(Boolean), [false, true, true, false]);
      }
    },
    async "bad arguments are refused"() {
      await failsWith(() => T.randomInt(2, 2), { code: "ERR_OUT_OF_RANGE" });
      await failsWith(() => T.randomInt(1.5), { code: "ERR_INVALID_ARG_TYPE" });
      await failsWith(() => T.randomBytes(-1), { code: "ERR_OUT_OF_RANGE" });
      await failsWith(() => T.randomFillSync(Buffer.alloc(2), 1, 2), { code: "ERR_OUT_OF_RANGE" });
      await failsWith(() => T.getRandomValues(new Float32Array(1) as never), { name: "TypeMismatchError" });
      await failsWith(() => T.getRandomValues(new Uint8Array(65_537)), { name: "QuotaExceededError" });
    },
  };
}

for (const name of Object.keys(contract<typeof Normal>())) {
  test(`Normal: ${name}`, async () => void (await contract<typeof Normal>()[name]()));
  test(`fake: ${name}`, async () => {
    const _random = fakeRandom();
    await contract<typeof _random>()[name]();
  });
}

test("a seed decides every value", () => {
  const draw = (seed: number | string) => {
    const random = fakeRandom(seed);
    return [random.random(), random.randomInt(1e9), random.randomBytes(8).toString("hex"), random.randomUUID()];
  };
  assert.equal(draw("a"), draw("a"));
  assert.is(new Set([0, 1, 2, 12, 21, 0.5, "a"].flatMap(draw)).size, 28);
});

test("the sequence stays as it is, since users' tests hold its values", () => {
  assert.is(fakeRandom().randomUUID(), "a4567fad-e77b-4a5e-9843-952641f6efd3");
});

test.run();
