// One process of ../engines.ts: two workers on a heap of their own, which answer as one.
import { once } from "node:events";
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { atomic, root, Shared, SharedArray } from "tstm";
import { serve } from "../harness.js";

const TURNS = 512;
const ACCOUNTS = 1024;
const KEYS = 65_536;
const ROW_LENGTH = 128;

class Account extends Shared {
  balance = 1000;
}

class TreeNode extends Shared {
  hits = 0;
  constructor(
    readonly key: number,
    readonly left: TreeNode | null,
    readonly right: TreeNode | null,
  ) {
    super();
  }
}

function treeOf(low: number, high: number): TreeNode | null {
  const middle = (low + high) >> 1;
  return low > high ? null : new TreeNode(middle, treeOf(low, middle - 1), treeOf(middle + 1, high));
}

const accounts = root("accounts", () => SharedArray.from({ length: ACCOUNTS }, () => new Account()));
const tree = root("tree", () => treeOf(0, KEYS - 1)!);
const row = root(`row ${workerData?.index}`, () => SharedArray.from({ length: ROW_LENGTH }, () => 1));

const randomBelow = (limit: number): number => (Math.random() * limit) | 0;

function transfer(): number {
  for (let turn = 0; turn < TURNS; turn++) {
    const from = randomBelow(ACCOUNTS);
    const to = randomBelow(ACCOUNTS);
    atomic(() => {
      if (accounts[from].balance < 5) return;
      accounts[from].balance -= 5;
      accounts[to].balance += 5;
    });
  }
  return TURNS;
}

function search(): number {
  for (let turn = 0; turn < TURNS; turn++) {
    const key = randomBelow(KEYS);
    atomic(() => {
      let node = tree;
      while (node.key !== key) node = (key < node.key ? node.left : node.right)!;
      if (key % 10 === 0) node.hits++;
    });
  }
  return TURNS;
}

function smooth(): number {
  for (let turn = 0; turn < TURNS / 8; turn++) {
    atomic(() => {
      for (let index = 0; index < ROW_LENGTH; index++) row[index] = (row[index] + turn) / 2;
    });
  }
  return TURNS / 8;
}

if (isMainThread) {
  const workers = [0, 1].map((index) => new Worker(new URL(import.meta.url), { workerData: { index } }));
  const answers = async (): Promise<unknown[]> =>
    (await Promise.all(workers.map((worker) => once(worker, "message")))).map(([answer]) => answer);
  process.send!((await answers())[0]);
  process.on("disconnect", () => process.exit());
  process.on("message", async (request) => {
    for (const worker of workers) worker.postMessage(request);
    process.send!(((await answers()) as number[]).reduce((sum, rate) => sum + rate));
  });
} else {
  const choice = process.env.CHOICE;
  serve({ [`transfers/${choice}`]: transfer, [`searches/${choice}`]: search, [`rows/${choice}`]: smooth });
}
