// What one run does differently from the first, and the line of text that says so. Nothing in it depends on a path, a
// seed or a machine, so temporary names cannot upset it.

/** Something done to the nth call of a member, or the nth step of that name. */
export type Mishap = { readonly name: string; readonly nth: number } & (
  | /** The call gets the sweep's fault of that index. */ { readonly kind: "call"; readonly fault: number }
  | /** The step gets its error. */ { readonly kind: "step"; readonly fault: number }
  | /** The step moves only `limit` bytes. */ { readonly kind: "short"; readonly limit: number }
  | /** The same, and the step for the rest fails. */ {
      readonly kind: "cut";
      readonly limit: number;
      readonly fault: number;
    }
  | /** The power goes just before the step, or after all if it is named "end". */ { readonly kind: "crash" }
);

/** The turn with the first id waits until that with the second has run, or nothing else can. */
export type Hold = readonly [turn: number, until: number];

export interface Plan {
  readonly mishaps: readonly Mishap[];
  readonly holds: readonly Hold[];
  /** `check` is called as soon as `run` has succeeded, ahead of disk work that it did not wait for. */
  readonly isHasty: boolean;
}

export const plainRun: Plan = { mishaps: [], holds: [], isHasty: false };

export const isReordered = ({ holds, isHasty }: Plan): boolean => holds.length > 0 || isHasty;

const numbersOf = {
  call: ["fault"],
  step: ["fault"],
  short: ["limit"],
  cut: ["limit", "fault"],
  crash: [],
} as const;

function encodeMishap(mishap: Mishap): string {
  const numbers = numbersOf[mishap.kind].map((key) => Reflect.get(mishap, key) as number);
  if (numbers.at(-1) === 0) numbers.pop();
  return [mishap.kind, encodeURIComponent(mishap.name), mishap.nth, ...numbers].join(":");
}

export function encodePlan({ mishaps, holds, isHasty }: Plan): string {
  const waits = holds.map((hold) => ["hold", ...hold.map((id) => id.toString(36))].join(":"));
  return [...mishaps.map(encodeMishap), ...waits, ...(isHasty ? ["hasty"] : [])].join(" ") || "plain";
}

export function decodePlan(text: string, faultCount: number): Plan {
  const plan = { mishaps: [] as Mishap[], holds: [] as Hold[], isHasty: false };
  for (const word of text === "plain" ? [] : text.split(" ")) {
    const [kind, name = "", ...rest] = word.split(":") as [Mishap["kind"], ...string[]];
    if (word === "hasty") plan.isHasty = true;
    else if (/^hold(:[\da-z]{1,7}){2}$/.test(word)) plan.holds.push([parseInt(name, 36), parseInt(rest[0]!, 36)]);
    else if (/^(call|step|short|cut|crash):([^:%]|%[\dA-F]{2})+(:\d+){1,3}$/.test(word)) {
      const [nth, ...numbers] = rest.map(Number);
      const details = Object.fromEntries(numbersOf[kind].map((key, index) => [key, numbers[index] ?? 0]));
      if (details.limit !== 0 && (details.fault ?? -1) < faultCount)
        plan.mishaps.push({ kind, name: decodeURIComponent(name), nth, ...details } as Mishap);
    }
  }
  if (encodePlan(plan) === text) return plan;
  throw new TypeError(`\`only\` is ${JSON.stringify(text)}, which is no case of this sweep. Copy it from the report.`);
}
