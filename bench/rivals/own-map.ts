// The unsynchronized string map is a Map. It leads to counts in an array, which the main thread can check.
import { map } from "../team/rules.js";
import { loopOver } from "./loop.js";
import { sharedWords } from "./structures/structure.js";

const { NAMES, isUpdate, nameOf } = map;
const positions = new Map(NAMES.map((name, position) => [name, position]));
const counts = sharedWords("counts", NAMES.length);

export const run = loopOver((ticket) => {
  const position = positions.get(nameOf(ticket))!;
  return isUpdate(ticket) ? (counts[position]++, 1) : counts[position];
});
export const values = (): number[] => [...counts];
