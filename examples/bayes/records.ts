// Observations of yes-or-no variables, drawn from a hidden network.
import { range, seededRandom } from "../support/numbers.js";

/** For each variable, those that it depends on. */
export type Parents = readonly (readonly number[])[];

export interface Records {
  readonly count: number;
  /** For each variable, its value in each record, packed 32 to a word. */
  readonly columns: readonly Int32Array[];
}

export function valueIn(column: Int32Array, record: number): number {
  return (column[record >> 5] >>> (record & 31)) & 1;
}

/** Each variable has up to two parents, and is the likelier to hold the more of them do. */
export function generateRecords(
  variables: number,
  count: number,
  seed: number,
): { records: Records; planted: Parents } {
  const random = seededRandom(seed);
  const planted: number[][] = range(variables).map(() => []);
  const columns = range(variables).map(() => new Int32Array(Math.ceil(count / 32)));
  // In a random order, so that a variable's number says nothing about the direction of its edges.
  const waiting = range(variables);
  const placed: number[] = [];
  while (waiting.length > 0) {
    const [variable] = waiting.splice(random(waiting.length), 1);
    const parents = placed.length === 0 ? [] : [...new Set(range(2).map(() => placed[random(placed.length)]))];
    for (let record = 0; record < count; record++) {
      const holding = parents.reduce((total, parent) => total + valueIn(columns[parent], record), 0);
      const percent = parents.length === 0 ? 50 : 15 + (70 * holding) / parents.length;
      if (random(100) < percent) columns[variable][record >> 5] |= 1 << (record & 31);
    }
    planted[variable] = parents;
    placed.push(variable);
  }
  return { records: { count, columns }, planted };
}
