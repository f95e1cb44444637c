import type { Files } from "../../hosts/support/sandbox.js";

export const LEDGER_MANIFEST = { name: "ledger", version: "1.0.0", type: "module", exports: "./dist/index.js" };

/** A library. `audit` is the body of a function that `close` reaches. */
export function ledger(audit: string): Files {
  return {
    "src/index.ts": `export * from "./account.js";\nexport * from "./tools.js";\n`,
    "src/audit.ts": `export function audit(text: string): void {\n  ${audit}\n}\n`,
    "src/account.ts": `import { atomic, Shared } from "tstm";
import { audit } from "./audit.js";

export const journal: number[] = [];

export abstract class Account extends Shared {
  #deposits = 0;
  balance = 100;

  protected abstract fee(): number;

  get deposits(): number {
    return this.#deposits;
  }

  get statement(): string {
    console.error("statement");
    return "";
  }

  deposit(amount: number): void {
    this.#deposits++;
    this.balance += amount - this.fee();
    journal.push(amount);
  }

  close(): void {
    audit("closed");
  }
}

export function transfer(from: Account, to: Account, amount: number): void {
  atomic(() => {
    from.balance -= amount;
    to.deposit(amount);
  });
}

export function update<T>(change: () => T): T {
  return atomic(() => change());
}
`,
    "src/tools.ts": `let issued = 0;

export const nextId = (): number => ++issued;

export function times(count: number, action: (turn: number) => void): void {
  for (let turn = 0; turn < count; turn++) action(turn);
}

export function createTally() {
  let total = 0;
  return { add: (amount: number) => (total += amount), total: () => total, print: () => console.error(total) };
}

export class Hook {
  constructor(private readonly action: () => void) {}

  fire(): void {
    this.action();
  }
}
`,
  };
}

/** Uses the library in blocks of its own and in the library's, on two workers. */
export const APPLICATION: Files = {
  "src/model.ts": `import { Account } from "ledger";
import { root } from "tstm";

export const fees: number[] = [];

export class Savings extends Account {
  rate = 1;

  protected fee(): number {
    fees.push(this.rate);
    return this.rate;
  }
}

export const [first, second] = ["first", "second"].map((name) => root(name, () => new Savings()));
`,
  "src/worker.ts": `import { transfer } from "ledger";
import { first, second } from "./model.js";

for (let turn = 0; turn < 1000; turn++) transfer(first, second, 2);
`,
  "src/main.ts": `import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { createTally, journal, nextId, times, transfer, update } from "ledger";
import { atomic } from "tstm";
import { fees, first, second } from "./model.js";

await Promise.all([1, 2].map(() => once(new Worker(new URL("./worker.ts", import.meta.url)), "exit")));
const tally = createTally();
let turns = 0;
function fail(_?: unknown): never {
  throw new Error("undo");
}
try {
  atomic(() => {
    first.deposit(nextId());
    times(3, () => turns++);
    transfer(first, second, tally.add(5));
    first.close();
    fail();
  });
} catch {}
try {
  update(() => fail(void turns++));
} catch {}
console.log(first.balance, second.balance, second.deposits, second.rate);
console.log(journal.length, fees.length, turns, tally.total(), nextId());
`,
};

export const APPLICATION_RESULT = ["-3900 2100 2000 1", "0 0 0 0 1"];
