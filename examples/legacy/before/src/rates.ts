import { existsSync, readFileSync, writeFileSync } from "node:fs";

interface Saved {
  savedAt: number;
  rates: Record<string, number>;
}

const oneHour = 3_600_000;

// Rates that this process has looked up already.
const known = new Map<string, number>();

function readCache(path: string): Saved["rates"] | undefined {
  if (!existsSync(path)) return undefined;
  const { savedAt, rates } = JSON.parse(readFileSync(path, "utf8")) as Saved;
  return Date.now() - savedAt < oneHour ? rates : undefined;
}

async function download(path: string): Promise<Saved["rates"]> {
  const url = process.env.RATES_URL;
  if (!url) throw new Error("Set RATES_URL.");
  const response = await fetch(url);
  if (!response.ok) throw new Error(`The rates service answered ${response.status}.`);
  const rates = (await response.json()) as Saved["rates"];
  writeFileSync(path, JSON.stringify({ savedAt: Date.now(), rates }));
  return rates;
}

/** The exchange rate for a currency: from memory, from a file less than an hour old, or from the service. */
export async function rateOf(currency: string, cache: string): Promise<number> {
  if (!known.has(currency)) {
    const rate = (readCache(cache) ?? (await download(cache)))[currency];
    if (rate === undefined) throw new Error(`There is no rate for ${currency}.`);
    known.set(currency, rate);
  }
  return known.get(currency)!;
}
