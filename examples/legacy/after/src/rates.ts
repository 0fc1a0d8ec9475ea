import { policy } from "policybind";
import type { Fs } from "../bindings/fs/policy.js";
import type { Clock } from "../bindings/clock/policy.js";
import type { Fetch } from "../bindings/fetch/policy.js";
import type { Process } from "../bindings/process/policy.js";
import type { State } from "../bindings/state/policy.js";

interface Saved {
  savedAt: number;
  rates: Record<string, number>;
}

const oneHour = 3_600_000;

function readCache<T extends Fs & Clock = Fs & Clock>(path: string): Saved["rates"] | undefined {
  const T = policy<T>();
  if (!T.existsSync(path)) return undefined;
  const { savedAt, rates } = JSON.parse(T.readFileSync(path, "utf8")) as Saved;
  return T.now() - savedAt < oneHour ? rates : undefined;
}

async function download<T extends Fs & Clock & Process & Fetch>(path: string): Promise<Saved["rates"]> {
  const T = policy<T>();
  const url = T.env.RATES_URL;
  if (!url) throw new Error("Set RATES_URL.");
  const response = await T.fetch(url);
  if (!response.ok) throw new Error(`The rates service answered ${response.status}.`);
  const rates = (await response.json()) as Saved["rates"];
  T.writeFileSync(path, JSON.stringify({ savedAt: T.now(), rates }));
  return rates;
}

/** The exchange rate for a currency: from memory, from a file less than an hour old, or from the service. */
export async function rateOf<T extends Fs & Clock & Process & Fetch & State>(currency: string, cache: string): Promise<number> {
  const T = policy<T>();
  if (!T.known.has(currency)) {
    const rate = (readCache(cache) ?? (await download(cache)))[currency];
    if (rate === undefined) throw new Error(`There is no rate for ${currency}.`);
    T.known.set(currency, rate);
  }
  return T.known.get(currency)!;
}
