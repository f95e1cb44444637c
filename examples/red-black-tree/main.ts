// Every operation on a tree reads its top, and rebalancing changes it. So long batches conflict, and merging hurts.
import assert from "node:assert/strict";
import { isMainThread } from "node:worker_threads";
import { root, stats } from "tstm";
import { readArguments } from "../support/arguments.js";
import { sum } from "../support/numbers.js";
import { runAsWorker, startWorkers } from "../support/workers.js";
import { Tree, type TreeNode, useTree } from "./tree.js";

const size = readArguments({ workers: 2, keys: 1024, operations: 100_000 });
const tree = root("tree", () => new Tree());

/** Appends the keys in order, and returns the number of black nodes on every path down. */
function audit(node: TreeNode | null, keys: number[]): number {
  if (node === null) return 0;
  assert.ok(!node.right?.isRed && !(node.isRed && node.left?.isRed), "a red node is misplaced");
  const height = audit(node.left, keys);
  assert.ok(node.key > (keys.at(-1) ?? 0), "the keys are out of order");
  keys.push(node.key);
  assert.equal(audit(node.right, keys), height, "the tree is out of balance");
  return node.isRed ? height : height + 1;
}

if (isMainThread) {
  const changes = await startWorkers<number>(import.meta.url, size.workers);
  const { commits, aborts } = stats();
  const keys: number[] = [];
  audit(tree.top, keys);
  assert.equal(sum(keys), sum(changes), "the keys differ from what the workers added and removed");
  console.log(`${size.workers * size.operations} operations took ${commits} commits and ${aborts} aborts.`);
  console.log(`The tree is balanced, and its ${keys.length} keys agree with the workers' accounts.`);
} else {
  runAsWorker((worker) => useTree(tree, size.keys, worker * size.operations, size.operations));
}
