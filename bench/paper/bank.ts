// The bank of the paper on semantic primitives. It gives no sizes, so these are chosen to give the counts of its Table 2.
import { atomic, root, SharedArray } from "tstm";
import { range, seededRandom, sum } from "../../examples/support/numbers.js";

const ACCOUNTS = 1024;
const TRANSFERS = 10;
/** Also the largest amount, which makes about 63% of the transfers go through. */
const MEAN_BALANCE = 1000;

// Random transfers lead to exponentially distributed balances, so the bank opens with those.
const draw = seededRandom(0);
const opening = range(ACCOUNTS).map(() => Math.round(-MEAN_BALANCE * Math.log((1 + draw(1e6)) / 1e6)));
const balances = root("balances", () => SharedArray.from(opening));

/** Returns what it has added to the total. */
export function transact(random: (limit: number) => number): number {
  const transfers = range(TRANSFERS).map(() => ({
    from: random(ACCOUNTS),
    to: random(ACCOUNTS),
    amount: 1 + random(MEAN_BALANCE),
  }));
  atomic(() => {
    for (const { from, to, amount } of transfers) {
      if (balances[from] >= amount) {
        balances[from] -= amount;
        balances[to] += amount;
      }
    }
  });
  return 0;
}

export function total(): number {
  const all = balances.slice();
  if (all.some((balance) => balance < 0)) throw new Error("An account is overdrawn.");
  return sum(all);
}
