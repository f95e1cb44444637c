import type { Files } from "./sandbox.js";

/** Three workers move money between shared accounts. The block and the function that it calls are in two files. */
export const BANK: Files = {
  "accounts.ts": `import { root, Shared, SharedArray } from "tstm";

export class Account extends Shared {
  balance = 100;
  payments = 0;
}

export const accounts = root("accounts", () => SharedArray.from({ length: 4 }, () => new Account()));

export function record(account: Account): void {
  account.payments++;
}
`,
  "transfer.ts": `import { atomic } from "tstm";
import { record, type Account } from "./accounts.js";

export function transfer(from: Account, to: Account, amount: number): void {
  atomic(() => {
    if (from.balance >= amount) {
      from.balance -= amount;
      to.balance += amount;
    }
    record(from);
  });
}
`,
  "teller.ts": `import { accounts } from "./accounts.js";
import { transfer } from "./transfer.js";

for (let turn = 0; turn < 2000; turn++) transfer(accounts[turn % 4], accounts[(turn * 7 + 1) % 4], turn % 50);
`,
  "main.ts": `import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { accounts } from "./accounts.js";

await Promise.all([1, 2, 3].map(() => once(new Worker(new URL("./teller.ts", import.meta.url)), "exit")));
let balance = 0;
let payments = 0;
for (const account of accounts) {
  balance += account.balance;
  payments += account.payments;
}
console.log(\`balance \${balance}, payments \${payments}\`);
`,
};

export const BANK_RESULT = "balance 400, payments 6000";
