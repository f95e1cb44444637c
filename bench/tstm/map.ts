import { atomic, root, SharedMap } from "tstm";
import type { Tally } from "../team/contract.js";
import { map, random } from "../team/rules.js";

export { stats } from "tstm";
const { next } = random;
const { NAMES, isUpdate, nameOf } = map;

const counts = root("counts", () => new SharedMap(NAMES.map((name) => [name, 0])));

export function run(tally: Tally, count: number): void {
  let { ticket, added, seen } = tally;
  for (let done = 0; done < count; done++) {
    ticket = next(ticket);
    const name = nameOf(ticket);
    if (isUpdate(ticket)) {
      atomic(() => void counts.set(name, counts.get(name)! + 1));
      added++;
    } else {
      seen += counts.get(name)!;
    }
  }
  Object.assign(tally, { ticket, added, seen });
}

export const values = (): number[] => NAMES.map((name) => counts.get(name)!);
