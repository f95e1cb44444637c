// Prints the operations a second of three workloads on one thread, as JSON.
import { atomic, Shared, SharedArray, SharedMap } from "tstm";
import { Tree, useTree } from "../../examples/red-black-tree/tree.js";

const OPERATIONS = 2000;
const KEYS = 1024;
const [WARM_UP_MILLISECONDS, MILLISECONDS] = [400, 250];

class Account extends Shared {
  balance = 1000;
}

const accounts = SharedArray.from({ length: KEYS }, () => new Account());
const counts = new SharedMap<number, number>();
const tree = new Tree();

function transfer(from: number, to: number): void {
  atomic(() => {
    if (accounts[from].balance >= 1) {
      accounts[from].balance -= 1;
      accounts[to].balance += 1;
    }
  });
}

function count(key: number): void {
  atomic(() => counts.set(key, (counts.get(key) ?? 0) + 1));
}

const workloads: Record<string, (start: number) => void> = {
  transfers(start) {
    for (let turn = start; turn < start + OPERATIONS; turn++) transfer(turn % KEYS, (turn * 7 + 1) % KEYS);
  },
  map(start) {
    for (let turn = start; turn < start + OPERATIONS; turn++) count(turn % KEYS);
  },
  tree: (start) => void useTree(tree, KEYS, start, OPERATIONS),
};

function rateOf(workload: (start: number) => void, milliseconds: number): number {
  const start = performance.now();
  let done = 0;
  for (; performance.now() - start < milliseconds; done += OPERATIONS) workload(done);
  return (1000 * done) / (performance.now() - start);
}

const rates = Object.entries(workloads).map(([name, workload]) => {
  rateOf(workload, WARM_UP_MILLISECONDS);
  return [name, rateOf(workload, MILLISECONDS)];
});
console.log(JSON.stringify(Object.fromEntries(rates)));
