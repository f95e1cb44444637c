// Workers move money between accounts, up to ten transfers in a transaction, and audit the bank as they go.
import assert from "node:assert/strict";
import { isMainThread } from "node:worker_threads";
import { atomic, root, Shared, SharedArray, stats } from "tstm";
import { readArguments } from "./support/arguments.js";
import { range, seededRandom, sum } from "./support/numbers.js";
import { runAsWorker, startWorkers } from "./support/workers.js";

const size = readArguments({ workers: 4, accounts: 64, transactions: 100_000 });
const OPENING_BALANCE = 1000;
const TRANSACTIONS_PER_AUDIT = 100;

class Account extends Shared {
  balance: number = OPENING_BALANCE;
}

interface Transfer {
  readonly from: number;
  readonly to: number;
  readonly amount: number;
}

const accounts = root("accounts", () => SharedArray.from({ length: size.accounts }, () => new Account()));

/** Skips a transfer that would overdraw. `ledger` is the thread's own array, and is undone with the block. */
function transferAll(transfers: readonly Transfer[], ledger: number[]): void {
  atomic(() => {
    for (const { from, to, amount } of transfers) {
      if (accounts[from].balance >= amount) {
        accounts[from].balance -= amount;
        accounts[to].balance += amount;
        ledger[from] -= amount;
        ledger[to] += amount;
      }
    }
  });
}

function audit(): number[] {
  const balances = atomic(() => accounts.map((account) => account.balance));
  assert.equal(sum(balances), size.accounts * OPENING_BALANCE, "money was made or lost");
  assert.ok(!balances.some((balance) => balance < 0), "an account is overdrawn");
  return balances;
}

function work(worker: number): number[] {
  const random = seededRandom(worker);
  const pick = (): Transfer => ({ from: random(size.accounts), to: random(size.accounts), amount: 1 + random(300) });
  const ledger = new Array<number>(size.accounts).fill(0);
  for (let done = 0; done < size.transactions; done++) {
    transferAll(range(1 + random(10)).map(pick), ledger);
    if (done % TRANSACTIONS_PER_AUDIT === 0) audit();
  }
  return ledger;
}

if (isMainThread) {
  const ledgers = await startWorkers<number[]>(import.meta.url, size.workers);
  const expected = range(size.accounts).map((account) => OPENING_BALANCE + sum(ledgers.map((own) => own[account])));
  const balances = audit();
  assert.deepEqual(balances, expected, "the balances differ from the workers' ledgers");
  const { commits, aborts } = stats();
  console.log(
    `${size.workers} workers ran ${size.transactions} transactions each (${commits} commits, ${aborts} aborts).`,
  );
  console.log(`The ${size.accounts} accounts still hold ${sum(balances)}, and each agrees with the workers' ledgers.`);
} else {
  runAsWorker(work);
}
