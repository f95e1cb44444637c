import { atomic, root, Shared, SharedArray } from "tstm";
import type { Tally } from "../team/contract.js";
import { bank, random } from "../team/rules.js";

export { stats } from "tstm";
const { next } = random;
const { ACCOUNTS, OPENING_BALANCE, fromOf, toOf, amountOf } = bank;

class Account extends Shared {
  balance: number = OPENING_BALANCE;
}

const accounts = root("accounts", () => SharedArray.from({ length: ACCOUNTS }, () => new Account()));

export function run(tally: Tally, count: number): void {
  let { ticket } = tally;
  for (let done = 0; done < count; done++) {
    ticket = next(ticket);
    const from = fromOf(ticket);
    const to = toOf(ticket);
    const amount = amountOf(ticket);
    atomic(() => {
      if (accounts[from].balance >= amount) {
        accounts[from].balance -= amount;
        accounts[to].balance += amount;
      }
    });
  }
  tally.ticket = ticket;
}

export const values = (): number[] => accounts.map((account) => account.balance);
