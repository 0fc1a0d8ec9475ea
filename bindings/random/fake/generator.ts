/** Unsigned 32-bit numbers from the sfc32 generator. Users' tests depend on the sequence, so it must never change. */
export function generator(seed: number | string): () => number {
  let [a, b, c, counter] = [0, 0, 0, 1];
  const next = (): number => {
    const result = (a + b + counter++) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + result) | 0;
    return result >>> 0;
  };
  for (const character of String(seed)) {
    c ^= character.codePointAt(0)!;
    for (let round = 0; round < 15; round++) next();
  }
  return next;
}
