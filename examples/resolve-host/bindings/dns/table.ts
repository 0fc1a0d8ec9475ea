// For a build that must never ask the system's resolver. tsconfig.table.json selects it.
export { setTimeout as sleep } from "node:timers/promises";

const addresses = new Map([["localhost", "127.0.0.42"]]);

export async function lookup(host: string, family: 4 | 6): Promise<{ address: string }> {
  const address = family === 4 ? addresses.get(host) : undefined;
  if (address === undefined) throw Object.assign(new Error(`${host} is not in the table`), { code: "ENOTFOUND" });
  return { address };
}
