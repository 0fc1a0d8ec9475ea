/** Reads decisions off a list of numbers. A shorter list of smaller numbers makes a simpler program, so it shrinks well. */
export class Choices {
  #next = 0;

  constructor(private readonly numbers: readonly number[]) {}

  below(count: number): number {
    return (this.numbers[this.#next++] ?? 0) % count;
  }

  chance(oneIn = 2): boolean {
    return this.below(oneIn) === oneIn - 1;
  }

  of<V>(options: readonly V[]): V {
    return options[this.below(options.length)];
  }

  /** Runs one of `options`. */
  run<V>(...options: (() => V)[]): V {
    return this.of(options)();
  }

  several<V>(least: number, most: number, make: (index: number) => V): V[] {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, index) => make(index));
  }
}

/** The same thing written twice: with policybind, and in plain JavaScript with bindings as arguments. */
export interface Pair {
  code: string;
  twin: string;
}

export const pair = (code: string, twin: string = code): Pair => ({ code, twin });

/** A template literal that writes both sides. */
export function both(parts: TemplateStringsArray, ...values: (Pair | string | number)[]): Pair {
  const side = (key: keyof Pair) =>
    String.raw({ raw: parts }, ...values.map((value) => (typeof value === "object" ? value[key] : value)));
  return pair(side("code"), side("twin"));
}

export const joined = (pairs: Pair[], separator: string): Pair =>
  pair(pairs.map(({ code }) => code).join(separator), pairs.map(({ twin }) => twin).join(separator));
