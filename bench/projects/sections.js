// Pieces of ordinary application code, from which the generated modules are put together. Each ends in a function that
// uses the rest and gives a number, so that none of it can be shaken out and a wrong build shows in the result.

export const library = {
  "src/lib/result.ts": `export type Result<V> = { ok: true; value: V } | { ok: false; error: string };
export const ok = <V>(value: V): Result<V> => ({ ok: true, value });
export const fail = (error: string): Result<never> => ({ ok: false, error });
`,
  "src/lib/entity.ts": `export interface Entity {
  readonly id: number;
  name: string;
}
`,
  "src/lib/collections.ts": `export function groupBy<V, K>(items: readonly V[], keyOf: (item: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return groups;
}
export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
`,
  "src/lib/text.ts": `export const slug = (text: string): string => text.toLowerCase().replace(/\\W+/g, "-");
`,
};

/** Given a module's number, each gives its imports from the library, and its code. */
export const sections = {
  repository: (n) => ({
    imports: { entity: "type { Entity }" },
    code: `/** Keeps entities by their id. */
export class Repository${n}<E extends Entity> {
  readonly #items = new Map<number, E>();

  save(item: E): this {
    this.#items.set(item.id, item);
    return this;
  }

  where<K extends keyof E>(key: K, value: E[K]): E[] {
    return [...this.#items.values()].filter((item) => item[key] === value);
  }

  get size(): number {
    return this.#items.size;
  }
}

function repository(seed: number): number {
  const users = new Repository${n}<Entity & { age: number }>();
  users.save({ id: seed, name: "first", age: ${n % 90} }).save({ id: -1, name: "second", age: 7 });
  return users.where("age", 7).length + users.size;
}`,
  }),
  parser: (n) => ({
    imports: { result: "{ fail, ok, type Result }" },
    code: `export interface Setting${n} {
  readonly key: string;
  readonly amount: number;
}

/** Reads lines such as "retries = 3". */
export function parseSettings${n}(text: string): Result<Setting${n}[]> {
  const settings: Setting${n}[] = [];
  for (const [index, line] of text.split("\\n").entries()) {
    if (line.trim() === "" || line.startsWith("#")) continue;
    const match = /^(\\w+)\\s*=\\s*(\\d+)$/.exec(line);
    if (!match) return fail(\`line \${index + 1} is not a setting\`);
    settings.push({ key: match[1], amount: Number(match[2]) });
  }
  return ok(settings);
}

function parser(seed: number): number {
  const parsed = parseSettings${n}(\`# module ${n}\\nretries = \${seed}\\nlimit = ${n}\`);
  if (!parsed.ok) throw new Error(parsed.error);
  return parsed.value.reduce((total, { amount }) => total + amount, 0);
}`,
  }),
  report: (n) => ({
    imports: { collections: "{ groupBy, sum }" },
    code: `export interface Order${n} {
  customer: string;
  cents: number;
  status: "open" | "paid" | "refunded";
}

export function totalsByCustomer${n}(orders: readonly Order${n}[]): Record<string, number> {
  const totals: Record<string, number> = {};
  const paid = orders.filter((order) => order.status === "paid");
  for (const [customer, own] of groupBy(paid, (order) => order.customer)) {
    totals[customer] = sum(own.map((order) => order.cents));
  }
  return totals;
}

function report(seed: number): number {
  const totals = totalsByCustomer${n}([
    { customer: "north", cents: seed, status: "paid" },
    { customer: "south", cents: ${n}, status: "open" },
  ]);
  return sum(Object.values(totals));
}`,
  }),
  cache: (n) => ({
    code: `/** Forgets the entry that was used longest ago. */
export class Cache${n}<K, V> {
  private readonly entries = new Map<K, V>();

  constructor(private readonly capacity: number) {}

  fetch(key: K, make: (key: K) => V): V {
    const value = this.entries.get(key) ?? make(key);
    this.entries.delete(key);
    this.entries.set(key, value);
    if (this.entries.size > this.capacity) {
      const [oldest] = this.entries.keys();
      this.entries.delete(oldest);
    }
    return value;
  }
}

function cache(seed: number): number {
  const squares = new Cache${n}<number, number>(${2 + (n % 7)});
  return [seed, 3, seed].reduce((total, key) => total + squares.fetch(key, (one) => one * one), 0);
}`,
  }),
  machine: (n) => ({
    code: `export type Action${n} = { kind: "add"; amount: number } | { kind: "scale"; factor: number } | { kind: "reset" };

export interface State${n} {
  readonly total: number;
  readonly history: ReadonlyArray<Action${n}>;
}

export function reduce${n}(state: State${n}, action: Action${n}): State${n} {
  const history = [...state.history, action];
  switch (action.kind) {
    case "add":
      return { total: state.total + action.amount, history };
    case "scale":
      return { total: state.total * action.factor, history };
    case "reset":
      return { total: 0, history: [] };
  }
}

function machine(seed: number): number {
  const actions: Action${n}[] = [{ kind: "reset" }, { kind: "add", amount: seed }, { kind: "scale", factor: 3 }];
  return actions.reduce(reduce${n}, { total: ${n}, history: [] }).total;
}`,
  }),
  client: (n) => ({
    imports: { text: "{ slug }" },
    code: `export class RequestError${n} extends Error {
  constructor(readonly status: number) {
    super(\`The request failed with status \${status}\`);
  }
}

export class Client${n} {
  constructor(private readonly send: (path: string) => Promise<{ status: number; body: string }>) {}

  pathOf(title: string): string {
    return \`/v1/items/${n}/\${slug(title)}\`;
  }

  async get(title: string): Promise<unknown> {
    const { status, body } = await this.send(this.pathOf(title));
    if (status < 200 || status >= 300) throw new RequestError${n}(status);
    return JSON.parse(body);
  }
}

function client(seed: number): number {
  return new Client${n}(async (path) => ({ status: 200, body: path })).pathOf(\`Item \${seed}\`).length;
}`,
  }),
  validation: (n) => ({
    code: `export interface Options${n} {
  host: string;
  port: number;
  tags: string[];
}

const defaults: Readonly<Options${n}> = { host: "localhost", port: ${3000 + n}, tags: [] };

/** Says what is wrong with the options, if anything is. */
export function validate${n}(given: Partial<Options${n}>): string[] {
  const { host, port, tags } = { ...defaults, ...given };
  const problems: string[] = [];
  if (host.length === 0) problems.push("the host is empty");
  if (!Number.isInteger(port) || port < 1 || port > 65535) problems.push(\`\${port} is not a port\`);
  if (new Set(tags).size < tags.length) problems.push("a tag is repeated");
  return problems;
}

function validation(seed: number): number {
  return validate${n}({ port: -seed, tags: ["a", "a"] }).join().length;
}`,
  }),
  search: (n) => ({
    code: `/** The first place where \`item\` could go and leave \`items\` in order. */
export function lowerBound${n}<V>(items: readonly V[], item: V, compare: (a: V, b: V) => number): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (compare(items[middle], item) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function* chunks${n}<V>(items: readonly V[], size: number): Generator<V[]> {
  for (let start = 0; start < items.length; start += size) {
    yield items.slice(start, start + size);
  }
}

function search(seed: number): number {
  const values = Array.from({ length: 20 }, (_, index) => index * ${1 + (n % 9)});
  return lowerBound${n}(values, seed, (a, b) => a - b) + [...chunks${n}(values, 3)].length;
}`,
  }),
};
