/** POLICYBIND_SEED, or else a new seed. */
export function defaultSeed(): number {
  const text = globalThis.process?.env?.POLICYBIND_SEED;
  if (text && !/^\d{1,15}$/.test(text)) throw new TypeError(`POLICYBIND_SEED must be a whole number, not "${text}".`);
  return text ? Number(text) : Math.floor(Math.random() * 2 ** 32);
}

/** The default seed, printed, since a failure cannot be repeated without it. */
export function announcedSeed(): number {
  const seed = defaultSeed();
  console.error(`policybind: fault seed ${seed}. Repeat it with { seed: ${seed} } or POLICYBIND_SEED=${seed}.`);
  return seed;
}

/** A number in [0, 1) that depends only on its arguments, and is the same on every platform and in every release. */
export function draw(seed: number, fault: number, call: number): number {
  return mix(mix(mix(seed) + fault) + call) / 2 ** 32;
}

/** MurmurHash3's 32-bit finaliser, offset so that 0 does not map to itself. */
export function mix(value: number): number {
  let bits = (value + 0x9e3779b9) | 0;
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}
