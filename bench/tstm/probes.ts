import { atomic, root, SharedArray } from "tstm";
import type { Tally } from "../team/contract.js";
import { probes, random } from "../team/rules.js";

export { stats } from "tstm";
const { next } = random;
const { KEYS, CELLS, EMPTY, LOOKUPS, CHANGES, isUpdate, keyOf, adds, isThereAtFirst, homeOf, after, distance } = probes;

const cells = root("cells", () => {
  const keys = new Array<number>(CELLS).fill(EMPTY);
  for (let key = 0; key < KEYS; key++) {
    let cell = homeOf(key);
    while (keys[cell] !== EMPTY) cell = after(cell);
    if (isThereAtFirst(key)) keys[cell] = key;
  }
  return SharedArray.from(keys);
});

/** The key's cell, or the empty one that it would take. */
function find(key: number): number {
  let cell = homeOf(key);
  while (cells[cell] !== key && cells[cell] !== EMPTY) cell = after(cell);
  return cell;
}

function add(key: number): number {
  const cell = find(key);
  if (cells[cell] === key) return 0;
  cells[cell] = key;
  return 1;
}

function remove(key: number): number {
  let gap = find(key);
  if (cells[gap] !== key) return 0;
  for (let cell = after(gap); cells[cell] !== EMPTY; cell = after(cell)) {
    if (distance(homeOf(cells[cell]), cell) < distance(gap, cell)) continue;
    cells[gap] = cells[cell];
    gap = cell;
  }
  cells[gap] = EMPTY;
  return -1;
}

function change(ticket: number): number {
  return atomic(() => {
    let growth = 0;
    for (let turn = 0; turn < CHANGES; turn++) {
      const key = keyOf(ticket, turn);
      growth += adds(ticket, turn) ? add(key) : remove(key);
    }
    return growth;
  });
}

function lookUp(ticket: number): number {
  return atomic(() => {
    let found = 0;
    for (let turn = 0; turn < LOOKUPS; turn++) {
      const key = keyOf(ticket, turn);
      if (cells[find(key)] === key) found++;
    }
    return found;
  });
}

export function run(tally: Tally, count: number): void {
  let { ticket, added, seen } = tally;
  for (let done = 0; done < count; done++) {
    ticket = next(ticket);
    if (isUpdate(ticket)) added += change(ticket);
    else seen += lookUp(ticket);
  }
  Object.assign(tally, { ticket, added, seen });
}

export const values = (): number[] => Array.from({ length: KEYS }, (_, key) => Number(cells[find(key)] === key));
