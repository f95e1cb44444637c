// Long writers that never conflict: each worker rewrites a row of its own.
import { atomic, root, SharedArray } from "tstm";
import { seat, setting, type Tally } from "../team/contract.js";

export { stats } from "tstm";
const LENGTH = 128;

const rowOf = (index: number): SharedArray<number> =>
  root(`row ${index}`, () => SharedArray.from({ length: LENGTH }, () => 0));
const row = rowOf(seat.index);

/** An operation rotates the row, and adds 1 to the element that goes round. */
export function run(tally: Tally, count: number): void {
  for (let done = 0; done < count; done++) {
    atomic(() => {
      const first = row[0];
      for (let index = 1; index < LENGTH; index++) row[index - 1] = row[index];
      row[LENGTH - 1] = first + 1;
    });
  }
  tally.added += count;
}

export const values = (): number[] => Array.from({ length: setting.threads }, (_, index) => [...rowOf(index)]).flat();
