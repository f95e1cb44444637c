// lmdb, with nothing flushed to disk, as the others are not durable either. The lookups of a chunk read a snapshot,
// and its updates then share one write transaction.
import { isMainThread } from "node:worker_threads";
import { open } from "lmdb";
import { setting, type Tally } from "../team/contract.js";
import { bank, map, probes, random, tree } from "../team/rules.js";

interface Schema {
  readonly keys: readonly (number | string)[];
  openingValue(key: number): number | undefined;
  isUpdate(ticket: number): boolean;
  lookUp(ticket: number): number;
  update(ticket: number): number;
}

const store = open<number, number | string>({
  path: setting.folder,
  noSync: true,
  useWritemap: true,
  encoding: "ordered-binary",
  keyEncoding: setting.workload === "map" ? "ordered-binary" : "uint32",
});

const upTo = (length: number): number[] => Array.from({ length }, (_, index) => index);
const add = (key: number | string, amount: number): number => (store.putSync(key, store.get(key)! + amount), amount);

const schemas: Record<string, Schema> = {
  bank: {
    ...bank,
    keys: upTo(bank.ACCOUNTS),
    openingValue: () => bank.OPENING_BALANCE,
    lookUp: () => 0,
    update(ticket) {
      const [from, amount] = [bank.fromOf(ticket), bank.amountOf(ticket)];
      const balance = store.get(from)!;
      if (balance < amount) return 0;
      store.putSync(from, balance - amount);
      return add(bank.toOf(ticket), amount) - amount;
    },
  },
  // The store is its own tree, and an item's two numbers are kept as their sum.
  tree: {
    ...tree,
    keys: upTo(tree.KEYS),
    openingValue: () => 0,
    lookUp: (ticket) => store.get(tree.keyOf(ticket))!,
    update: (ticket) => add(tree.keyOf(ticket), 1 + tree.unitsOf(ticket)),
  },
  probes: {
    ...probes,
    keys: upTo(probes.KEYS),
    openingValue: (key) => (probes.isThereAtFirst(key) ? 1 : undefined),
    lookUp(ticket) {
      let found = 0;
      for (let turn = 0; turn < probes.LOOKUPS; turn++) if (store.doesExist(probes.keyOf(ticket, turn))) found++;
      return found;
    },
    update(ticket) {
      let growth = 0;
      for (let turn = 0; turn < probes.CHANGES; turn++) {
        const [key, isWanted] = [probes.keyOf(ticket, turn), probes.adds(ticket, turn)];
        if (store.doesExist(key) === isWanted) continue;
        if (isWanted) store.putSync(key, 1);
        else store.removeSync(key);
        growth += isWanted ? 1 : -1;
      }
      return growth;
    },
  },
  map: {
    ...map,
    keys: map.NAMES,
    openingValue: () => 0,
    lookUp: (ticket) => store.get(map.nameOf(ticket))!,
    update: (ticket) => add(map.nameOf(ticket), 1),
  },
};
const { keys, openingValue, isUpdate, lookUp, update } = schemas[setting.workload];

if (isMainThread) {
  store.transactionSync(() =>
    keys.forEach((key, index) => {
      const value = openingValue(index);
      if (value !== undefined) store.putSync(key, value);
    }),
  );
}

export function run(tally: Tally, count: number): void {
  const updates: number[] = [];
  store.resetReadTxn();
  for (let done = 0; done < count; done++) {
    const ticket = (tally.ticket = random.next(tally.ticket));
    if (isUpdate(ticket)) updates.push(ticket);
    else tally.seen += lookUp(ticket);
  }
  store.transactionSync(() => updates.forEach((ticket) => (tally.added += update(ticket))));
}

export function values(): number[] {
  store.resetReadTxn();
  return keys.map((key) => store.get(key) ?? 0);
}
