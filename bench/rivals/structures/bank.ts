import { bank } from "../../team/rules.js";
import { mutex } from "../mutex.js";
import { sharedWords, type Structure } from "./structure.js";

const { ACCOUNTS, OPENING_BALANCE, isUpdate, fromOf, toOf, amountOf } = bank;
const { lock, unlock } = mutex;

/** Each balance is followed by its lock. */
const words = sharedWords("bank", 2 * ACCOUNTS, (fresh) => {
  for (let account = 0; account < ACCOUNTS; account++) fresh[2 * account] = OPENING_BALANCE;
});

const apply = (ticket: number): number => {
  const from = 2 * fromOf(ticket);
  const amount = amountOf(ticket);
  if (words[from] >= amount) {
    words[from] -= amount;
    words[2 * toOf(ticket)] += amount;
  }
  return 0;
};

export const structure: Structure = {
  isUpdate,
  apply,
  applyFinely(ticket) {
    const first = 2 * Math.min(fromOf(ticket), toOf(ticket)) + 1;
    const second = 2 * Math.max(fromOf(ticket), toOf(ticket)) + 1;
    if (first === second) return 0;
    lock(words, first);
    lock(words, second);
    apply(ticket);
    unlock(words, second);
    unlock(words, first);
    return 0;
  },
  values: () => Array.from({ length: ACCOUNTS }, (_, account) => words[2 * account]),
};
