import { type Branch, tree } from "../../team/rules.js";
import { mutex } from "../mutex.js";
import { sharedWords, type Structure } from "./structure.js";

const { KEYS, isUpdate, keyOf, unitsOf, shape } = tree;
const { lock, unlock } = mutex;
const [KEY, LEFT, RIGHT, ORDERS, UNITS, LOCK, ITEM_WORDS] = [0, 1, 2, 3, 4, 5, 6];

const words = sharedWords("tree", KEYS * ITEM_WORDS, (fresh) => {
  let items = 0;
  const grow = (branch?: Branch): number => {
    if (!branch) return -1;
    const item = ITEM_WORDS * items++;
    fresh.set([branch.key, grow(branch.left), grow(branch.right)], item);
    return item;
  };
  grow(shape());
});

const find = (key: number): number => {
  let item = 0;
  while (words[item + KEY] !== key) item = key < words[item + KEY] ? words[item + LEFT] : words[item + RIGHT];
  return item;
};

const read = (item: number): number => words[item + ORDERS] + words[item + UNITS];

const visit = (item: number, ticket: number): number => {
  if (!isUpdate(ticket)) return read(item);
  words[item + ORDERS]++;
  words[item + UNITS] += unitsOf(ticket);
  return 1 + unitsOf(ticket);
};

export const structure: Structure = {
  isUpdate,
  apply: (ticket) => visit(find(keyOf(ticket)), ticket),
  /** The search takes no lock, which is right only because this tree never changes its shape. */
  applyFinely(ticket) {
    const item = find(keyOf(ticket));
    lock(words, item + LOCK);
    const result = visit(item, ticket);
    unlock(words, item + LOCK);
    return result;
  },
  values: () => Array.from({ length: KEYS }, (_, key) => read(find(key))),
};
