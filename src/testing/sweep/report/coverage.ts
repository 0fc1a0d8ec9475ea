import type { SweepResult } from "../options.js";

export const grouped = (count: number): string => count.toLocaleString("en-US");

const some = (count: number, noun: string): string => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;

export function describeCoverage({ calls, runs, covered, leftOut }: Required<SweepResult>): string {
  const { errors, partial, crashes, disks, orders } = covered;
  const parts = [
    errors && `${grouped(errors)} with an error`,
    partial && `${grouped(partial)} with partial work`,
    crashes && `${some(crashes, "power cut")} (${some(disks, "disk")})`,
    orders && some(orders, "order"),
  ].filter(Boolean);
  const total = `Covered: ${some(calls, "call")} in ${some(runs, "run")}`;
  const lines = [parts.length > 0 ? `${total}: ${parts.join(", ")}.` : `${total}.`];
  return [...lines, ...(leftOut.length > 0 ? [`Left out: ${leftOut.join("; ")}.`] : [])].join("\n");
}
