import { atomic, Shared, SharedArray } from "tstm";

export const OPENING_BALANCE = 100;

export class Account extends Shared {
  balance: number = OPENING_BALANCE;

  constructor(readonly rate: number) {
    super();
  }
}

export function openAccounts(count: number): SharedArray<Account> {
  return SharedArray.from({ length: count }, (_, index) => new Account(1 + (index + 1) * 1e-10));
}

/** The block is so small that beginning and committing it is most of its cost. */
export function payInterest(accounts: SharedArray<Account>, periods: number): void {
  for (let period = 0; period < periods; period++) {
    atomic(() => {
      for (const account of accounts) account.balance *= account.rate;
    });
  }
}
