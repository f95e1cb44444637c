import { root, type SharedArray } from "tstm";
import { type Account, openAccounts, OPENING_BALANCE, payInterest } from "../../examples/interest/accounts.js";
import { seat, setting, type Tally } from "../team/contract.js";

export { stats } from "tstm";
const ACCOUNTS = 2;

const accountsOf = (index: number): SharedArray<Account> => root(`accounts ${index}`, () => openAccounts(ACCOUNTS));
const accounts = accountsOf(seat.index);

export function run(tally: Tally, count: number): void {
  payInterest(accounts, count);
  tally.added += ACCOUNTS * count;
}

/** How often a plain calculation has to pay interest to reach the balance. */
function periodsOf({ balance, rate }: Account): number {
  let [expected, periods] = [OPENING_BALANCE, 0];
  for (; expected < balance; periods++) expected *= rate;
  return expected === balance ? periods : NaN;
}

export const values = (): number[] =>
  Array.from({ length: setting.threads }, (_, index) => [...accountsOf(index)].map(periodsOf)).flat();
