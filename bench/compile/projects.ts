// Generated projects, as maps from paths to texts.

export type Files = Record<string, string>;

function manifests(options: object): Files {
  const compilerOptions = {
    strict: true,
    target: "es2022",
    module: "nodenext",
    lib: ["es2022"],
    types: ["node"],
    skipLibCheck: true,
    sourceMap: true,
    rootDir: "src",
    outDir: "dist",
    ...options,
  };
  return {
    "package.json": JSON.stringify({ name: "generated", type: "module" }),
    "tsconfig.json": JSON.stringify({ compilerOptions, include: ["src"] }),
  };
}

/**
 * Each feature has a file of shared classes and a file of blocks. Its other files are ordinary code:
 * the blocks build on one half, and the other half builds on the blocks.
 */
export function application(fileCount: number, filesPerFeature: number, options: object = {}): Files {
  const files = manifests(options);
  const parts = filesPerFeature - 2;
  for (let feature = 0; feature < fileCount / filesPerFeature; feature++) {
    files[`src/feature${feature}/model.ts`] = model(feature);
    files[`src/feature${feature}/service.ts`] = service(feature);
    for (let part = 0; part < parts; part++)
      files[`src/feature${feature}/part${part}.ts`] = plain(feature, part, parts / 2);
  }
  return files;
}

/** One file, each of whose functions has a block. */
export function manyBlocks(blockCount: number): Files {
  const functions = Array.from(
    { length: blockCount },
    (_, n) => `export function move${n}(from: Stock, to: Stock, amount: number): boolean {
  return atomic(() => {
    if (from.count < amount + ${n}) return false;
    from.count -= amount;
    to.count += fee(amount, ${n});
    history.push(amount);
    return true;
  });
}
`,
  );
  const header = `import { atomic, Shared } from "tstm";

class Stock extends Shared {
  count = 0;
}
const history: number[] = [];
const fee = (amount: number, rate: number): number => amount - rate / 100;
`;
  return { ...manifests({ types: [] }), "src/blocks.ts": [header, ...functions].join("\n") };
}

/** Prints the milliseconds that a worker takes to start, run one block and end. */
export const WORKER_STARTS = `import { once } from "node:events";
import { isMainThread, Worker } from "node:worker_threads";
import { atomic } from "tstm";

atomic(() => {});
if (isMainThread) {
  const start = performance.now();
  for (let turn = 0; turn < 10; turn++) await once(new Worker(new URL(import.meta.url)), "exit");
  process.stdout.write(String((performance.now() - start) / 10));
}
`;

function model(n: number): string {
  return `import { root, Shared, SharedArray, SharedMap } from "tstm";

export class Item${n} extends Shared {
  stock = 0;
  reserved = 0;
  next: Item${n} | null = null;

  constructor(
    readonly name: string,
    public price: number,
  ) {
    super();
  }

  get available(): number {
    return this.stock - this.reserved;
  }

  reserve(count: number): boolean {
    if (this.available < count) return false;
    this.reserved += count;
    return true;
  }
}

export class Order${n} extends Shared {
  total = 0;
  state: "open" | "paid" | "cancelled" = "open";
  readonly items = new SharedArray<Item${n}>();

  add(item: Item${n}, count: number): void {
    this.items.push(item);
    this.total += item.price * count;
  }
}

export class Store${n} extends Shared {
  revenue = 0;
  first: Item${n} | null = null;
  readonly items = new SharedMap<string, Item${n}>();
  readonly orders = new SharedArray<Order${n}>();
}

export const store = root("store${n}", () => new Store${n}());
`;
}

function service(n: number): string {
  return `import { afterCommit, atomic, retry } from "tstm";
import { Item${n}, Order${n}, store } from "./model.js";
import { discount${n}_0, Registry${n}_0 } from "./part0.js";
import { load${n}_3, report${n}_3 } from "./part3.js";

const seen = new Registry${n}_0<string>();
let placed = 0;

export function stock(name: string, price: number, count: number): void {
  atomic(() => {
    let item = store.items.get(name);
    if (item === undefined) {
      item = new Item${n}(name, price);
      item.next = store.first;
      store.first = item;
      store.items.set(name, item);
    }
    item.stock += count;
  });
}

export function place(wanted: readonly { name: string; count: number }[]): Order${n} {
  return atomic(() => {
    const order = new Order${n}();
    for (const { name, count } of wanted) {
      const item = store.items.get(name);
      if (item === undefined) throw new RangeError(\`no such item: \${name}\`);
      if (!item.reserve(count)) retry();
      order.add(item, count);
      seen.register(name, name);
    }
    store.orders.push(order);
    placed++;
    afterCommit(() => console.log("placed", placed));
    return order;
  });
}

export function pay(order: Order${n}, years: number): boolean {
  return atomic(() => {
    if (order.state !== "open" || order.total <= 0) return false;
    store.revenue += discount${n}_0(order.total, years);
    order.state = "paid";
    return true;
  });
}

export function worth(): number {
  return atomic(() => {
    let sum = 0;
    for (let item = store.first; item !== null; item = item.next) sum += item.stock * item.price;
    return sum;
  });
}

export async function restock(path: string): Promise<string> {
  const entries = await load${n}_3(path);
  for (const entry of entries) stock(entry.title, entry.amount, 10);
  return report${n}_3(entries);
}
`;
}

function plain(feature: number, part: number, lowerParts: number): string {
  const id = `${feature}_${part}`;
  const earlier = part > 0 ? [feature, part - 1] : feature > 0 ? [Math.floor(feature / 2), lowerParts - 1] : undefined;
  const other = earlier?.join("_");
  return `import { readFile } from "node:fs/promises";
${earlier ? `import { describe${other} } from "../feature${earlier[0]}/part${earlier[1]}.js";` : ""}
${part >= lowerParts ? 'import { worth } from "./service.js";' : ""}

export interface Entry${id} {
  readonly id: number;
  readonly title: string;
  readonly amount: number;
  readonly tags: readonly string[];
  readonly owner?: { readonly name: string; readonly email: string };
}

export type Event${id} =
  | { readonly kind: "added"; readonly entry: Entry${id} }
  | { readonly kind: "removed"; readonly id: number }
  | { readonly kind: "renamed"; readonly id: number; readonly title: string };

export class Registry${id}<T> {
  readonly #items = new Map<string, T[]>();
  #size = 0;

  get size(): number {
    return this.#size;
  }

  register(key: string, item: T): void {
    const list = this.#items.get(key);
    if (list) list.push(item);
    else this.#items.set(key, [item]);
    this.#size++;
  }

  find(test: (item: T) => boolean): T | undefined {
    for (const list of this.#items.values()) {
      const found = list.find(test);
      if (found !== undefined) return found;
    }
    return undefined;
  }
}

export function discount${id}(total: number, years: number): number {
  let rate = 0;
  for (let year = 0; year < years && rate < 0.3; year++) rate += 0.02;
  return Math.round(total * (1 - rate) * 100) / 100;
}

export function apply${id}(entries: readonly Entry${id}[], event: Event${id}): Entry${id}[] {
  switch (event.kind) {
    case "added":
      return [...entries, event.entry].sort((a, b) => a.id - b.id);
    case "removed":
      return entries.filter(({ id }) => id !== event.id);
    case "renamed":
      return entries.map((entry) => (entry.id === event.id ? { ...entry, title: event.title } : entry));
  }
}

export function describe${id}({ title, amount, owner }: Entry${id}): string {
  return \`\${title.padEnd(20)} \${amount.toFixed(2)} \${owner?.name ?? "nobody"}\`;
}

export function report${id}(entries: readonly Entry${id}[]): string {
  const byTag = new Registry${id}<Entry${id}>();
  const totals: Record<string, number> = {};
  for (const entry of entries) {
    for (const tag of entry.tags) {
      byTag.register(tag, entry);
      totals[tag] = (totals[tag] ?? 0) + entry.amount;
    }
  }
  const lines = Object.entries(totals).map(([tag, total]) => \`\${tag}: \${discount${id}(total, 1)}\`);
  return [...entries.map(describe${other ?? id}), ...lines${part >= lowerParts ? ", worth()" : ""}].join("\\n");
}

export async function load${id}(path: string): Promise<Entry${id}[]> {
  try {
    const parsed: unknown = JSON.parse(await readFile(path, "utf8"));
    if (!Array.isArray(parsed)) throw new TypeError(\`\${path} holds no list\`);
    return parsed.reduce<Entry${id}[]>((all, entry) => apply${id}(all, { kind: "added", entry }), []);
  } catch (error) {
    console.error("cannot load", path, error);
    return [];
  }
}
`;
}
