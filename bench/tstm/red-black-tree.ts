import { root } from "tstm";
import { Tree, useTree } from "../../examples/red-black-tree/tree.js";
import type { Tally } from "../team/contract.js";
import { nextSeed, presentKeys } from "./key-sets.js";

export { stats } from "tstm";
const KEYS = 1024;

const tree = root("red-black tree", () => new Tree());

export function run(tally: Tally, count: number): void {
  tally.added += useTree(tree, KEYS, nextSeed(tally, count), count);
}

export const values = (): number[] => presentKeys(tree, KEYS);
