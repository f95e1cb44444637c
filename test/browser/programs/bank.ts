// The state that the page and its workers share.
import { atomic, root, Shared, SharedArray } from "tstm";

class Account extends Shared {
  balance: number = 100;
}

export class Bank extends Shared {
  readonly accounts: SharedArray<Account> = SharedArray.from({ length: 4 }, () => new Account());
  transfers: number = 0;
  notice: string = "";
  isOpen: boolean = true;

  transfer(turn: number): void {
    atomic(() => {
      const from = this.accounts[turn % 4];
      const to = this.accounts[(turn >> 2) % 4];
      const amount = 1 + (turn % 37);
      this.transfers++;
      if (from.balance >= amount) {
        from.balance -= amount;
        to.balance += amount;
      }
    });
  }

  total(): number {
    return atomic(() => this.accounts.reduce((total, account) => total + account.balance, 0));
  }
}

export function namedBank(): Bank {
  return root("bank", () => new Bank());
}
