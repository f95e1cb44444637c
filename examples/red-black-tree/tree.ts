// A left-leaning red-black tree: a red node is always a left child.
import { atomic, free, Shared } from "tstm";
import { scramble } from "../support/numbers.js";

export class TreeNode extends Shared {
  left: TreeNode | null = null;
  right: TreeNode | null = null;
  isRed: boolean = true;

  constructor(public key: number) {
    super();
  }
}

const isRed = (node: TreeNode | null): boolean => node !== null && node.isRed;

function rotate(node: TreeNode, towards: "left" | "right"): TreeNode {
  const risen = towards === "left" ? node.right! : node.left!;
  if (towards === "left") [node.right, risen.left] = [risen.left, node];
  else [node.left, risen.right] = [risen.right, node];
  risen.isRed = node.isRed;
  node.isRed = true;
  return risen;
}

function flipColours(node: TreeNode): void {
  node.isRed = !node.isRed;
  node.left!.isRed = !node.left!.isRed;
  node.right!.isRed = !node.right!.isRed;
}

function rebalance(node: TreeNode): TreeNode {
  if (isRed(node.right) && !isRed(node.left)) node = rotate(node, "left");
  if (isRed(node.left) && isRed(node.left!.left)) node = rotate(node, "right");
  if (isRed(node.left) && isRed(node.right)) flipColours(node);
  return node;
}

/** The key must be absent. */
function insert(node: TreeNode | null, key: number): TreeNode {
  if (node === null) return new TreeNode(key);
  if (key < node.key) node.left = insert(node.left, key);
  else node.right = insert(node.right, key);
  return rebalance(node);
}

/** The key must be present. Red is pushed down ahead of the search, so that the leaf that goes is red. */
function remove(node: TreeNode, key: number): TreeNode | null {
  if (key < node.key) {
    if (!isRed(node.left) && !isRed(node.left!.left)) node = reddenLeft(node);
    node.left = remove(node.left!, key);
    return rebalance(node);
  }
  if (isRed(node.left)) node = rotate(node, "right");
  if (node.right === null) {
    free(node);
    return null;
  }
  if (!isRed(node.right) && !isRed(node.right.left)) node = reddenRight(node);
  if (key === node.key) node.key = key = smallestKey(node.right!);
  node.right = remove(node.right!, key);
  return rebalance(node);
}

function smallestKey(node: TreeNode): number {
  return node.left === null ? node.key : smallestKey(node.left);
}

function reddenLeft(node: TreeNode): TreeNode {
  flipColours(node);
  if (!isRed(node.right!.left)) return node;
  node.right = rotate(node.right!, "right");
  const top = rotate(node, "left");
  flipColours(top);
  return top;
}

function reddenRight(node: TreeNode): TreeNode {
  flipColours(node);
  if (!isRed(node.left!.left)) return node;
  const top = rotate(node, "right");
  flipColours(top);
  return top;
}

export class Tree extends Shared {
  top: TreeNode | null = null;

  has(key: number): boolean {
    return atomic(() => {
      let node = this.top;
      while (node !== null && node.key !== key) node = key < node.key ? node.left : node.right;
      return node !== null;
    });
  }

  /** Adds the key and returns 1, or removes it and returns -1. */
  toggle(key: number): number {
    return atomic(() => {
      const isPresent = this.has(key);
      if (isPresent && !isRed(this.top!.left)) this.top!.isRed = true;
      const top = isPresent ? remove(this.top!, key) : insert(this.top, key);
      if (top !== null) top.isRed = false;
      this.top = top;
      return isPresent ? -1 : 1;
    });
  }
}

/** Every other operation is an update. Returns by how much they have changed the sum of the keys. */
export function useTree(tree: Tree, keys: number, seed: number, count: number): number {
  let change = 0;
  for (let turn = 0; turn < count; turn++) {
    const key = 1 + (scramble(seed + turn) % keys);
    if (turn % 2 === 0) change += key * tree.toggle(key);
    else tree.has(key);
  }
  return change;
}
