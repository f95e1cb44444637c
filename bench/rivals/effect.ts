// Effect's transactions, which are for the fibers of one thread. Only what changes is in a TxRef.
import { isMainThread, MessageChannel, type MessagePort } from "node:worker_threads";
import { once } from "node:events";
import * as Effect from "effect/Effect";
import * as TxRef from "effect/TxRef";
import { seat, setting, type Tally } from "../team/contract.js";
import { bank, type Branch, map, probes, random, tree } from "../team/rules.js";

type Ref = TxRef.TxRef<number>;

interface Model {
  readonly refs: readonly Ref[];
  isUpdate(ticket: number): boolean;
  transaction(ticket: number): Effect.Effect<number>;
}

const refsOf = (length: number, valueAt: (index: number) => number): Ref[] =>
  Array.from({ length }, (_, index) => TxRef.makeUnsafe(valueAt(index)));
/** An operation on one TxRef is a transaction by itself. */
const add = (ref: Ref, amount: number): Effect.Effect<number> => TxRef.modify(ref, (value) => [amount, value + amount]);

const models: Record<string, () => Model> = {
  bank() {
    const refs = refsOf(bank.ACCOUNTS, () => bank.OPENING_BALANCE);
    const transfer = Effect.fnUntraced(function* (ticket: number) {
      const [from, amount] = [refs[bank.fromOf(ticket)], bank.amountOf(ticket)];
      const isCovered = yield* TxRef.modify(from, (held) => (held >= amount ? [true, held - amount] : [false, held]));
      if (isCovered) yield* add(refs[bank.toOf(ticket)], amount);
      return 0;
    });
    return { refs, isUpdate: bank.isUpdate, transaction: (ticket) => Effect.tx(transfer(ticket)) };
  },
  // An item's two numbers are kept as their sum.
  tree() {
    const [refs, top] = [refsOf(tree.KEYS, () => 0), tree.shape()];
    const transaction = (ticket: number): Effect.Effect<number> => {
      const key = tree.keyOf(ticket);
      let item: Branch = top;
      while (item.key !== key) item = (key < item.key ? item.left : item.right)!;
      return tree.isUpdate(ticket) ? add(refs[item.key], 1 + tree.unitsOf(ticket)) : TxRef.get(refs[item.key]);
    };
    return { refs, isUpdate: tree.isUpdate, transaction };
  },
  // A TxRef for each possible key spares it the probes.
  probes() {
    const refs = refsOf(probes.KEYS, (key) => Number(probes.isThereAtFirst(key)));
    const visit = Effect.fnUntraced(function* (ticket: number, isUpdate: boolean) {
      let sum = 0;
      for (let turn = 0; turn < (isUpdate ? probes.CHANGES : probes.LOOKUPS); turn++) {
        const [ref, wanted] = [refs[probes.keyOf(ticket, turn)], Number(probes.adds(ticket, turn))];
        sum += yield* isUpdate ? TxRef.modify(ref, (held) => [wanted - held, wanted]) : TxRef.get(ref);
      }
      return sum;
    });
    return {
      refs,
      isUpdate: probes.isUpdate,
      transaction: (ticket) => Effect.tx(visit(ticket, probes.isUpdate(ticket))),
    };
  },
  map() {
    const refs = refsOf(map.NAMES.length, () => 0);
    const counts = new Map(map.NAMES.map((name, index) => [name, refs[index]]));
    const transaction = (ticket: number): Effect.Effect<number> => {
      const ref = counts.get(map.nameOf(ticket))!;
      return map.isUpdate(ticket) ? add(ref, 1) : TxRef.get(ref);
    };
    return { refs, isUpdate: map.isUpdate, transaction };
  },
};
const { refs, isUpdate, transaction } = models[setting.workload]();

const runInOneFiber = Effect.fnUntraced(function* (tally: Tally, count: number) {
  for (let done = 0; done < count; done++) {
    const ticket = (tally.ticket = random.next(tally.ticket));
    const result = yield* transaction(ticket);
    if (isUpdate(ticket)) tally.added += result;
    else tally.seen += result;
  }
});

export const run = (tally: Tally, count: number): void => Effect.runSync(runInOneFiber(tally, count));

// The state is the worker's own, so the main thread has to ask for it.
const channel = isMainThread ? new MessageChannel() : undefined;
seat.port?.on("message", () => seat.port!.postMessage(Effect.runSync(Effect.tx(Effect.forEach(refs, TxRef.get)))));

export const connect = (): MessagePort => channel!.port2;

export async function values(): Promise<number[]> {
  channel!.port1.postMessage("values");
  return (await once(channel!.port1, "message"))[0];
}
