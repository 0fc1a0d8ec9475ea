import { inspect, isDeepStrictEqual } from "node:util";
import { fakeRandom } from "policybind/random/mock";
import * as assert from "uvu/assert";

/** Multiplies the number of seeds, for a long run by hand: `SEEDS=100 node scripts/run-tests.js stock/`. */
const scale = Number(process.env.SEEDS ?? 1);

export interface Dice {
  <V>(...choices: V[]): V;
  many<V>(most: number, make: () => V): V[];
}

/** Checks that `play` gives one result for every subject, on each of `count` scripts. The first subject is Node. */
export async function agree<Script, Subject>(
  count: number,
  make: (dice: Dice) => Script,
  subjects: Record<string, Subject>,
  play: (script: Script, subject: Subject) => unknown,
): Promise<void> {
  const differences: string[] = [];
  const show = (value: unknown) => inspect(value, { depth: 9, breakLength: Infinity, compact: 9 });
  for (let seed = 0; seed < count * scale && differences.length < 6; seed++) {
    const { randomInt } = fakeRandom(seed);
    const dice = Object.assign(<V>(...choices: V[]) => choices[randomInt(choices.length)], {
      many: <V>(most: number, one: () => V) => Array.from({ length: randomInt(most + 1) }, one),
    });
    const script = make(dice);
    let expected: unknown;
    for (const [index, [name, subject]] of Object.entries(subjects).entries()) {
      const result = await play(script, subject);
      if (index === 0) expected = result;
      else if (!isDeepStrictEqual(result, expected))
        differences.push(`seed ${seed}: ${show(script)}\n  expected: ${show(expected)}\n  ${name}: ${show(result)}`);
    }
  }
  assert.ok(differences.length === 0, differences.join("\n"));
}

/** What `action` gives, or the kind of its error. */
export async function verdict(action: () => unknown): Promise<unknown> {
  try {
    return await action();
  } catch (error: any) {
    return `${error.name} ${error.code}`;
  }
}
