// Each worker pays interest on the accounts of its own branch. Nothing conflicts, so merging only gains.
import assert from "node:assert/strict";
import { isMainThread } from "node:worker_threads";
import { root, SharedArray, stats } from "tstm";
import { readArguments } from "../support/arguments.js";
import { runAsWorker, startWorkers } from "../support/workers.js";
import { openAccounts, OPENING_BALANCE, payInterest } from "./accounts.js";

const size = readArguments({ workers: 2, accounts: 2, periods: 1_000_000 });
const branches = root("branches", () => SharedArray.from({ length: size.workers }, () => openAccounts(size.accounts)));

if (isMainThread) {
  await startWorkers(import.meta.url, size.workers);
  const { commits } = stats();
  for (const { balance, rate } of [...branches].flatMap((accounts) => [...accounts])) {
    let expected = OPENING_BALANCE;
    for (let period = 0; period < size.periods; period++) expected *= rate;
    assert.equal(balance, expected, "a payment was lost or made twice");
  }
  console.log(`${size.workers * size.periods} blocks took ${commits} commits, and every balance is exact.`);
} else {
  runAsWorker((worker) => payInterest(branches[worker], size.periods));
}
