import { atomic, root, Shared } from "tstm";
import type { Tally } from "../team/contract.js";
import { type Branch, random, tree } from "../team/rules.js";

export { stats } from "tstm";
const { next } = random;
const { isUpdate, keyOf, unitsOf, shape } = tree;

class Item extends Shared {
  orders: number = 0;
  units: number = 0;

  constructor(
    readonly key: number,
    public left: Item | null,
    public right: Item | null,
  ) {
    super();
  }
}

const grow = (branch?: Branch): Item | null =>
  branch ? new Item(branch.key, grow(branch.left), grow(branch.right)) : null;
const top = root("tree", () => grow(shape())!);

function find(key: number): Item {
  let item = top;
  while (item.key !== key) item = (key < item.key ? item.left : item.right)!;
  return item;
}

function lookUp(key: number): number {
  return atomic(() => {
    const item = find(key);
    return item.orders + item.units;
  });
}

export function run(tally: Tally, count: number): void {
  let { ticket, added, seen } = tally;
  for (let done = 0; done < count; done++) {
    ticket = next(ticket);
    const key = keyOf(ticket);
    if (isUpdate(ticket)) {
      const units = unitsOf(ticket);
      atomic(() => {
        const item = find(key);
        item.orders++;
        item.units += units;
      });
      added += 1 + units;
    } else {
      seen += lookUp(key);
    }
  }
  Object.assign(tally, { ticket, added, seen });
}

export const values = (): number[] => Array.from({ length: tree.KEYS }, (_, key) => lookUp(key));
