import { BANK } from "../../hosts/support/bank.js";
import { type Files, tsconfig } from "../../hosts/support/sandbox.js";

/** A bank whose main thread and workers are bundled apart. `teller` names the workers' file. */
export function bank(teller: string): Files {
  return {
    "package.json": JSON.stringify({ type: "module", sideEffects: false }),
    ...tsconfig({ target: "es2022", module: "preserve" }),
    "accounts.ts": BANK["accounts.ts"],
    "transfer.ts": BANK["transfer.ts"],
    // The main thread uses nothing that it exports, so tree shaking would like to drop it.
    "receipt.ts": `import { Shared } from "tstm";
export class Receipt extends Shared {
  #turns: number;
  constructor(turns: number) { super(); this.#turns = turns; }
  get turns(): number { return this.#turns; }
}
`,
    "teller.ts": `import { parentPort } from "node:worker_threads";
import { share } from "tstm";
import { accounts } from "./accounts.js";
import { Receipt } from "./receipt.js";
import { transfer } from "./transfer.js";

for (let turn = 0; turn < 3000; turn++) transfer(accounts[turn % 4], accounts[(turn * 7 + 1) % 4], turn % 50);
parentPort!.postMessage(share(new Receipt(3000)));
`,
    "bank.ts": `import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { atomic, receive, type Token } from "tstm";
import { accounts } from "./accounts.js";
import type { Receipt } from "./receipt.js";
import "./receipt.js";

export async function runBank(): Promise<string> {
  const tokens = await Promise.all([1, 2].map(() => once(new Worker(new URL("${teller}", import.meta.url)), "message")));
  const turns = tokens.map(([token]) => receive(token as Token<Receipt>).turns);
  return atomic(() => {
    let [balance, payments] = [0, 0];
    for (const account of accounts) [balance, payments] = [balance + account.balance, payments + account.payments];
    return \`balance \${balance}, payments \${payments}, turns \${turns}\`;
  });
}

export function fail(): void {
  atomic(() => {
    accounts[0].balance += 1;
    throw new Error("at line 21");
  });
}
`,
    "main.ts": `import { fail, runBank } from "./bank.js";
// webpack's minifier moves a function that is used only once, and loses its positions.
Object.assign(globalThis, { fail });
if (process.argv[2] === "fail") fail();
void runBank().then(console.log);
`,
  };
}

export const BANK_RESULT = "balance 400, payments 6000, turns 3000,3000";
