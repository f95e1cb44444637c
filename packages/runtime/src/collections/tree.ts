// The memory of a SharedSortedMap or a SharedPriorityQueue: an AVL tree. A key stays in its node for as long as it
// lives, and balancing stops at the first node whose height stays the same, so most changes write near the leaves.
import { readInteger } from "../barriers/reading.js";
import { write } from "../barriers/writing.js";
import { reserveWrites } from "../engines/write-log.js";
import { freeAtCommit } from "../transaction/allocations.js";
import { allocateEntry } from "./construction.js";
import { VALUE } from "./entries.js";
import { addToSize, limitSteps, SIZE, SIZE_WRITES } from "./operations.js";

export const TREE_FIELDS = ["#size", "#root"].map((name) => ({ name }));
export const ROOT = 2;

// The slots of a node, after KEY and VALUE.
export const LEFT = 3;
export const RIGHT = 4;
const HEIGHT = 5;

export type Side = typeof LEFT | typeof RIGHT;
export const opposite = (side: Side): Side => (side === LEFT ? RIGHT : LEFT);

/** Log entries that balancing one node can take: those of a double rotation. */
const BALANCING_WRITES = 10;

/** The slots that lead from the root to the node at which `turn` names no side, or to an empty slot. */
export function pathBy(tree: number, turn: (node: number) => Side | undefined): number[] {
  const path = [tree + ROOT];
  for (let node = readInteger(tree + ROOT), side; node !== 0 && (side = turn(node)); node = readInteger(node + side)) {
    limitSteps(path.push(node + side));
  }
  return path;
}

/** Extends a path that ends at a node to the first node below it. */
export function extendToFirst(path: number[]): number[] {
  for (let slot = nodeAt(path) + LEFT; readInteger(slot) !== 0; slot = readInteger(slot) + LEFT) {
    limitSteps(path.push(slot));
  }
  return path;
}

export function nodeAt(path: number[]): number {
  return readInteger(path[path.length - 1]);
}

/** `path` ends at an empty slot. @outOfLine */
export function insertAt(tree: number, path: number[], key: unknown, value: unknown): void {
  reserveWrites(path.length + BALANCING_WRITES + SIZE_WRITES);
  write(path.pop()!, allocateEntry(key, value, 0, 0, 1));
  rebalance(path);
  addToSize(tree, 1);
}

/** `path` ends at a node. @outOfLine */
export function removeAt(tree: number, path: number[]): void {
  const depth = path.length;
  const node = nodeAt(path);
  const left = readInteger(node + LEFT);
  const right = readInteger(node + RIGHT);
  const needsHeir = left !== 0 && right !== 0;
  if (needsHeir) {
    path.push(node + RIGHT);
    extendToFirst(path);
  }
  reserveWrites(BALANCING_WRITES * path.length + SIZE_WRITES);
  if (needsHeir) {
    const heir = nodeAt(path);
    write(path[path.length - 1], readInteger(heir + RIGHT));
    for (const slot of [LEFT, RIGHT, HEIGHT]) write(heir + slot, readInteger(node + slot));
    write(path[depth - 1], heir);
    path[depth] = heir + RIGHT;
  } else {
    write(path[depth - 1], left || right);
  }
  path.pop();
  rebalance(path);
  freeAtCommit(node, VALUE);
  addToSize(tree, -1);
}

const heightOf = (node: number): number => (node === 0 ? 0 : readInteger(node + HEIGHT));
const heightBelow = (node: number, side: Side): number => heightOf(readInteger(node + side));

function rebalance(path: number[]): void {
  for (let slot; (slot = path.pop()) !== undefined;) {
    const node = readInteger(slot);
    const before = heightOf(node);
    const left = heightBelow(node, LEFT);
    const right = heightBelow(node, RIGHT);
    let after = 1 + Math.max(left, right);
    if (Math.abs(left - right) > 1) after = lighten(slot, node, left > right ? LEFT : RIGHT);
    else if (after !== before) write(node + HEIGHT, after);
    if (after === before) return;
  }
}

/** Balances a node that is two taller on one side. Returns the new height at its slot. @outOfLine */
function lighten(slot: number, node: number, heavy: Side): number {
  const child = readInteger(node + heavy);
  const light = opposite(heavy);
  if (heightBelow(child, light) > heightBelow(child, heavy)) rotate(node + heavy, child, light);
  return rotate(slot, node, heavy);
}

/** Lifts the child on one side into the node's slot. Returns its new height. */
function rotate(slot: number, node: number, side: Side): number {
  const child = readInteger(node + side);
  const other = opposite(side);
  const moved = readInteger(child + other);
  const nodeHeight = 1 + Math.max(heightOf(moved), heightBelow(node, other));
  const childHeight = 1 + Math.max(nodeHeight, heightBelow(child, side));
  write(node + side, moved);
  write(node + HEIGHT, nodeHeight);
  write(child + other, node);
  write(child + HEIGHT, childHeight);
  write(slot, child);
  return childHeight;
}

/** The first or the last node, or 0. */
export function outermost(tree: number, side: Side): number {
  let last = 0;
  for (let node = readInteger(tree + ROOT), steps = 0; node !== 0; node = readInteger(node + side)) {
    limitSteps(++steps);
    last = node;
  }
  return last;
}

export function nodesInOrder(tree: number): number[] {
  const nodes: number[] = [];
  const ancestors: number[] = [];
  for (let node = readInteger(tree + ROOT); node !== 0 || ancestors.length > 0; node = readInteger(node + RIGHT)) {
    for (; node !== 0; node = readInteger(node + LEFT)) ancestors.push(node);
    nodes.push((node = ancestors.pop()!));
  }
  return nodes;
}

export function releaseTree(tree: number): void {
  const nodes = nodesInOrder(tree);
  // The caller goes on to empty the collection, or to free it.
  reserveWrites(nodes.length + TREE_FIELDS.length);
  for (const node of nodes) freeAtCommit(node, VALUE);
}

export function clearTree(tree: number): void {
  releaseTree(tree);
  write(tree + ROOT, 0);
  write(tree + SIZE, 0);
}
